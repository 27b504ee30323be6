#include "experiment/estimate.hpp"

#include <fmt/core.h>

#include <cmath>

#include "support/words.hpp"
#include "transnn/exact.hpp"
#include "transnn/mdp.hpp"
#include "transnn/sampler.hpp"

namespace transnn::program {
namespace {

// Seconds on one core, fitted to sparse and dense networks above the threshold.
constexpr double seconds_a_node_block = 150e-9;
constexpr double seconds_a_link_block = 30e-9;
constexpr double seconds_an_event = 0.3e-9;
constexpr double seconds_a_cell = 400e-9;

// Bytes a cell: a count and its place in a checkpoint, or one table of a bound.
constexpr double count_bytes = 8 + 4;
constexpr double bound_bytes = 8;

double cell_count(std::size_t nodes, std::size_t steps) {
  return static_cast<double>(nodes) * (static_cast<double>(steps) + 1);
}

// The sampler draws the rarer outcome of each link, for a block of trajectories at a time.
double block_seconds(const Model& model) {
  const auto draw_seconds = [](double weight) {
    return seconds_a_link_block +
           seconds_an_event * block_trajectories * std::min(weight, 1 - weight);
  };
  double each_step = 0;
  for (const double stay : model.self_loops) each_step += seconds_a_node_block + draw_seconds(stay);
  double each_period = 0;
  for (const Layer& layer : model.layers) {
    for (const Link& link : layer.links) each_period += draw_seconds(link.weight);
  }
  return static_cast<double>(model.steps) *
         (each_step + each_period / static_cast<double>(model.period));
}

double model_bytes(const Source& source) {
  return source.bytes * (source.loaded.network.directed ? 2 : 3);
}

Effort receding_total(const Experiment& experiment, const Comparison& comparison) {
  const auto trajectories = static_cast<double>(experiment.trajectories);
  return receding_effort(experiment.model, comparison.receding,
                         comparison.exact_receding ? states_of(experiment.model) : trajectories);
}

Effort policies_effort(const Experiment& experiment, const Comparison& comparison) {
  Effort total;
  const auto add = [&](const Effort& part) {
    total = {total.seconds + part.seconds, total.bytes + part.bytes};
  };
  const Model& model = experiment.model;
  if (comparison.has("mdp")) {
    add(mdp_effort(model, comparison.control));
    // The sampler and a checkpoint each hold a copy of the actions.
    add({.bytes = 12 * states_of(model) * static_cast<double>(model.steps)});
  }
  if (comparison.has("transnn") || comparison.has("degree")) {
    add(transnn_effort(model, {comparison.receding.refine}));
  }
  if (comparison.has("receding")) add(receding_total(experiment, comparison));
  return total;
}

}  // namespace

double states_of(const Model& model) { return std::exp2(static_cast<double>(model.nodes())); }

Policy costliest_kind(const Experiment& experiment) {
  for (const char* feedback : {"mdp", "receding", "infected"}) {
    if (experiment.comparison && experiment.comparison->has(feedback)) return ActionTable{};
  }
  return VaccinateNobody{};
}

double table_bytes(std::size_t nodes, std::size_t steps) {
  return cell_count(nodes, steps) * (count_bytes + 2 * bound_bytes);
}

double least_bytes(const Source& source, std::size_t steps) {
  return model_bytes(source) + table_bytes(source.loaded.network.labels.size(), steps);
}

void require_room(const MemoryLimit& memory, double bytes, std::size_t nodes, std::size_t steps) {
  require_memory(memory, bytes,
                 fmt::format("a run of {} over {}", counted(nodes, "node"), counted(steps, "step")),
                 "use fewer steps (a longer network.window, for contacts), nodes or policies");
}

Effort estimate_effort(const Experiment& experiment, const Source& source) {
  const Model& model = experiment.model;
  const std::optional<Comparison>& comparison = experiment.comparison;
  const std::size_t policies =
      comparison ? comparison->policies.size() + (comparison->has("none") ? 0 : 1) : 0;
  const auto processes = static_cast<double>(std::max<std::size_t>(policies, 1));
  const double cells = cell_count(model.nodes(), model.steps);
  const double blocks =
      std::ceil(static_cast<double>(experiment.trajectories) / block_trajectories);
  const Effort exact =
      experiment.exact ? exact_effort(model, costliest_kind(experiment), {}) : Effort{};
  const Effort solving = comparison ? policies_effort(experiment, *comparison) : Effort{};

  // The sampler is gone before the bounds are computed.
  const double sampling = sampling_bytes(model, policies) + processes * cells * (count_bytes - 8);
  const double checking =
      cells * (processes * (count_bytes + bound_bytes) + bound_bytes) + exact.bytes;
  const double user_bound = experiment.settings.has("validate.bound") ? cells * bound_bytes : 0;
  return {.seconds = solving.seconds + processes * (blocks * block_seconds(model) +
                                                    cells * seconds_a_cell + exact.seconds),
          .bytes = model_bytes(source) + solving.bytes + user_bound + std::max(sampling, checking)};
}

std::optional<std::string> slow_policy_notice(const Experiment& experiment) {
  constexpr double patience_seconds = 30;
  if (!experiment.comparison) return std::nullopt;
  const Comparison& comparison = *experiment.comparison;
  const double seconds = policies_effort(experiment, comparison).seconds;
  if (seconds < patience_seconds) return std::nullopt;
  const bool receding =
      comparison.has("receding") && receding_total(experiment, comparison).seconds > seconds / 2;
  return fmt::format(
      "finding the policies may take about {} of one core's time{}", seconds_text(seconds),
      receding ? "; receding solves a problem for each state that it meets, so fewer "
                 "trajectories or a short control.look_ahead make it quicker"
               : "");
}

}  // namespace transnn::program
