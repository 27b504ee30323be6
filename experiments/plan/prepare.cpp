#include "plan/prepare.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "plan/choices.hpp"
#include "plan/estimate.hpp"
#include "plan/model.hpp"
#include "settings/settings.hpp"
#include "support/hash.hpp"
#include "support/json.hpp"
#include "support/words.hpp"
#include "transnn/table_files.hpp"

namespace transnn::program {
namespace {

Value by_node_entry(const std::vector<double>& values) {
  if (values.empty()) return {};
  return values.size() == 1 ? Value(values.front()) : contents_entry(hash_of(values));
}

Fingerprint fingerprint_of(const Plan& plan, const Source& source, const ModelSettings& model) {
  Fingerprint print;
  Value::Entries& counts = print.counts;
  const auto copy = [&](Value::Entries& part, std::initializer_list<const char*> names) {
    for (const char* name : names) add_entry(part, name, find_key(name).get(plan.experiment));
  };
  add_entry(counts, "the network", contents_entry(source.hash));
  if (source.facts.temporal) {
    copy(counts, {"network.window", "network.start", "network.end", "network.repeat"});
  }
  copy(counts, {"model.steps", "model.transmission", "model.weights", "model.reinfection",
                "initial.count", "sampling.seed", "model.process"});
  add_entry(counts, "model.recovery", by_node_entry(model.recovery));
  add_entry(counts, "model.activation", by_node_entry(model.activation));
  add_entry(counts, "model.waning", by_node_entry(model.waning));
  add_entry(counts, "initial.immune", by_node_entry(model.initial.immune));
  if (!model.initial.count) {
    add_entry(counts, "the initial state", contents_entry(hash_of(model.initial.probability)));
  }
  add_entry(counts, "the stride of the steps counted", plan.stride);
  if (const auto& problem = plan.problem) {
    copy(counts, {"control.beta", "control.cost", "control.policies", "control.refine",
                  "control.look_ahead"});
    if (problem->has("schedule")) {
      add_entry(counts, "control.schedule", contents_entry(hash_of(problem->schedule.values)));
    }
  }
  add_entry(print.results, "sampling.trajectories", plan.trajectories);
  copy(print.results,
       {"sampling.confidence", "validate.exact", "validate.require_bound", "output.every",
        "validate.pair", "control.floor", "output.nodes", "validate.unproven"});
  if (plan.user_bound) {
    add_entry(print.results, "validate.bound", contents_entry(hash_of(plan.user_bound->values)));
  }
  return print;
}

Plan prepare_unlocated(const Experiment& experiment, const Source& source,
                       const MemoryLimit& memory) {
  const Network& network = source.loaded->network;
  const std::size_t nodes = network.labels.size();
  Plan plan{.experiment = experiment, .network = source.facts, .notices = source.loaded->notices};
  const ModelSettings given = model_settings(experiment, network, plan.notices);
  const ModelSettings resolved = resolve_steps(network, given);
  const std::size_t steps = resolved.steps.value_or(0);
  if (network.temporal()) {
    plan.network.description = with_timing(plan.network.description, network, resolved);
  }
  plan.stride = stride_of(experiment, nodes, steps);
  require_room(memory, model_bytes(source) + table_bytes(nodes, {steps, plan.stride}), nodes,
               steps);
  plan.model = make_model(network, given, &plan.notices);
  plan.shown = shown_nodes(experiment, network);
  resolve_network_keys(plan.experiment, *source.loaded, resolved);
  make_choices(plan);
  estimate_effort(plan, source);
  require_room(memory, plan.effort.bytes, nodes, steps);
  if (!experiment.validate.bound.empty()) {
    plan.user_bound = read_bound(experiment.validate.bound, network.labels, steps, &plan.notices);
  } else if (experiment.validate.require_bound) {
    throw InputError("validate.require_bound is true; set validate.bound to the bound's file");
  }
  plan.fingerprint = fingerprint_of(plan, source, given);
  return plan;
}

}  // namespace

Source load_source(const Experiment& experiment, const MemoryLimit& memory,
                   const Monitor& monitor) {
  // Generating a huge network takes long, so a run that could not fit is refused first.
  if (!experiment.network.generator.empty() && experiment.model.steps) {
    with_locations(experiment, [&] {
      const std::size_t steps = *experiment.model.steps;
      const auto nodes =
          static_cast<std::size_t>(generator_settings(experiment.network).values.at("nodes"));
      require_room(memory, table_bytes(nodes, {steps, stride_of(experiment, nodes, steps)}), nodes,
                   steps);
    });
  }
  return source_of(load_network(experiment, memory, monitor));
}

Plan prepare_plan(const Experiment& experiment, const Source& source, const MemoryLimit& memory) {
  return with_locations(experiment, [&] { return prepare_unlocated(experiment, source, memory); });
}

void keep_saved_trajectories(Plan& plan, std::uint64_t saved) {
  SamplingKeys& sampling = plan.experiment.sampling;
  if (!sampling.half_width || saved <= plan.trajectories) return;
  plan.notices.push_back(
      fmt::format("all {} that were saved are kept, so the intervals are "
                  "narrower than sampling.half_width asks",
                  counted(saved, "trajectory")));
  // The stored experiment must give these counts again.
  sampling.half_width.reset();
  sampling.trajectories = plan.trajectories = saved;
}

}  // namespace transnn::program
