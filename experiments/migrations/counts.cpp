#include "migrations/counts.hpp"

#include <algorithm>

#include "migrations/experiments.hpp"
#include "migrations/readings.hpp"
#include "plan/model.hpp"
#include "plan/source.hpp"
#include "support/convert.hpp"
#include "support/hash.hpp"
#include "support/refusals.hpp"
#include "support/words.hpp"

namespace transnn::program::migrations {
namespace {

// A checkpoint has no labels, only their number and the places of the first cases among them.
Network labelled_nodes(const Experiment& experiment, std::size_t nodes, const Value& was,
                       const Monitor& monitor) {
  const auto refuse = [&](const std::string& reason) {
    refuse_with({{{{"output.nodes", "false"}}, "to write only the tables that name no node"},
                 advice("restore the file"),
                 advice("finish the job with the release that began it")},
                "the network differs from the stored one, whose labels are not known: {} {}",
                experiment.network.file.string(), reason);
  };
  Network network{.labels = unchanged_labels(experiment, monitor)};
  if (network.labels.empty()) refuse("has changed, or its labels may now be read otherwise");
  if (network.labels.size() != nodes) {
    refuse(fmt::format("now has {}, not {}", counted(network.labels.size(), "node"), nodes));
  }
  const std::vector<std::string>& first = experiment.initial.nodes;
  const auto is_node = [&](const auto& label) { return std::ranges::count(network.labels, label); };
  if (!first.empty() && (!std::ranges::all_of(first, is_node) ||
                         was["the initial state"] !=
                             contents_entry(hash_of(initial_nodes(network, first).probability)))) {
    refuse("now has the first cases in other places");
  }
  return network;
}

}  // namespace

Plan plan_of_counts(const Experiment& experiment, const Checkpoint& stored,
                    const Monitor& monitor) {
  const Value was = stored.header.fingerprint.both();
  const Samples& samples = stored.run.samples.value();
  const std::size_t nodes = samples.tallies.at(0).infected.columns;
  Plan plan{.experiment = experiment,
            .network = network_facts(
                Value::Entries{{"nodes", nodes}, {"temporal", !was["network.window"].is_null()}}),
            .trajectories = samples.end,
            .stride = static_cast<std::size_t>(was[stride_entry].number().value_or(1)),
            .no_floor_reason = "the job's network is not known",
            .notices = {"this release does not read the network as the one that began the job did, "
                        "so only what rests on the counts is written: no bound, exact chain, "
                        "radius, floor or check"},
            .fingerprint = stored.header.fingerprint};
  Experiment& resolved = plan.experiment;
  for (const char* key : {"network.window", "network.start", "model.steps", "control.policies"}) {
    fill_in(resolved, {{key, was[key]}});
  }
  spell_out_defaults(resolved, {});
  plan.model = {.steps = resolved.model.steps.value(),
                .self_loops = std::vector<double>(nodes),
                .initial = {.count = resolved.initial.count},
                .process = resolved.model.process};
  plan.every = std::min(resolved.output.every, plan.model.steps);
  if (resolved.output.nodes != decltype(OutputKeys::nodes)(false)) {
    Network network = labelled_nodes(experiment, nodes, was, monitor);
    plan.shown = shown_nodes(resolved, network);
    plan.model.labels = std::move(network.labels);
    plan.notices.push_back(fmt::format("the labels are those that {} has now",
                                       resolved.network.file.filename().string()));
  }
  if (const ControlKeys& control = resolved.control; !samples.costs.values.empty()) {
    plan.problem = {{control.beta.value(), control.cost.value()}, control.policies};
  }
  return plan;
}

std::vector<Policy> stored_policies(const Plan& plan, const Solutions& solutions) {
  std::vector<Policy> policies;
  for (const PolicyRow* row : sampled_policies(plan.problem)) {
    const Solution* found = find_named(solutions, row->name);
    policies.push_back(found != nullptr && row->fixed() && !found->schedule.values.empty()
                           ? found->schedule
                           : row->kind);
  }
  return policies;
}

}  // namespace transnn::program::migrations
