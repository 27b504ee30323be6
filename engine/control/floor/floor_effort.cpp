// How many trajectories each floor gets, and what they take. All comes from formulas, so that no
// result depends on the machine.

#include <algorithm>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "control/budget.hpp"
#include "control/costs.hpp"
#include "control/floor/floors.hpp"
#include "control/floor/residual.hpp"
#include "exact/limits.hpp"
#include "transnn/exact.hpp"
#include "transnn/floor.hpp"
#include "transnn/sampler.hpp"

namespace transnn {
namespace {

/// The infected node-steps of a trajectory of Y, roughly: as if all nodes were alike.
double dosed_infections(const Model& model, const Control& control) {
  const auto nodes = static_cast<double>(model.nodes());
  const double beta =
      control.by_node.beta.empty() ? control.beta : sum_of(control.by_node.beta) / nodes;
  double weights = 0;
  for (const Snapshot& snapshot : model.snapshots) {
    double sum = 0;
    for (const Link& link : snapshot.links) sum += link.weight;
    weights += sum * static_cast<double>(snapshot_uses(model, snapshot, model.steps));
  }
  // Infections find the better-connected nodes, whose links are taken to weigh twice the mean.
  const double spread =
      2 * beta * weights / nodes / std::max(1.0, static_cast<double>(model.steps));
  const double stay = beta * sum_of(model.self_loops) / nodes;
  double share = sum_of(model.initial.probability) / nodes;
  double sum = 0;
  for (std::size_t step = 0; step < model.steps && share > 1e-15; ++step) {
    sum += share;
    share = 1 - (1 - stay * share) / (1 + spread * share);
  }
  return nodes * sum;
}

double floor_trajectory_seconds(const Model& model, const Control& control) {
  const auto nodes = static_cast<double>(model.nodes());
  const auto& start = model.initial.probability;
  const auto candidates = std::ranges::count_if(start, [](double p) { return p > 0; });
  const double draws = model.initial.count || candidates == 0
                           ? nodes / 100
                           : 5 * std::ranges::max(start) * static_cast<double>(candidates);
  const double visits = dosed_infections(model, control) * (2 + mean_step_links(model) / nodes);
  return 1e-7 + 3e-9 * draws + (nodes < 50'000 ? 1e-8 : 2.5e-8) * visits;
}

/// If Z fills the network, and Y lives on.
double tightened_trajectory_seconds(const Model& model, const Control& control) {
  const double step_work = static_cast<double>(model.nodes()) + mean_step_links(model);
  const double raised_step = 2e-8 * (1 + static_cast<double>(envelope_splits(model, control)) / 3);
  return step_work *
         (raised_step * static_cast<double>(std::min(model.steps, most_tightened_steps)) +
          2e-9 * static_cast<double>(model.steps));
}

Effort tightened_effort(const Model& model, const Control& control, std::uint64_t trajectories) {
  if (trajectories == 0) return {};
  const auto rows = static_cast<double>(model.steps + 1);
  const double pilot_bytes = 8.0 * floor_pilots * (most_tightened_steps + 1);
  const std::size_t pilots =
      5 * floor_pilots + (envelope_splits(model, control) > 0 ? ascent_rounds * ascent_pilots : 0);
  return {static_cast<double>(trajectories + pilots) * tightened_trajectory_seconds(model, control),
          (8 * rows + pilot_bytes + Residual::bytes_per_node) * static_cast<double>(model.nodes())};
}

}  // namespace

std::size_t envelope_splits(const Model& model, const Control& control) {
  if (!is_rationed(control, model.nodes())) return 0;
  const double step_work = static_cast<double>(model.nodes()) + mean_step_links(model);
  return static_cast<std::size_t>(std::min<double>(16, 4000 / (1 + step_work)));
}

std::uint64_t tightened_trajectories(const Model& model, const Control& control,
                                     std::uint64_t basic) {
  // With fewer than this, the values are seldom spread well enough for a narrow interval.
  constexpr std::uint64_t fewest = 256;
  constexpr double usual_seconds = 3;
  constexpr double most_seconds = 15;
  const double each = tightened_trajectory_seconds(model, control);
  const bool is_trivial = dosing_steps(model, control) < 2 || !control.has_effect() ||
                          (control.cost == 0 && !is_weighted(control));
  // A small network has the exact basic floor, which is weak only under a budget.
  const bool is_small = model.nodes() <= max_exact_nodes;
  if (is_trivial || (is_small && !is_rationed(control, model.nodes())) || basic < fewest ||
      each * fewest > most_seconds)
    return 0;
  return std::min(basic, std::clamp<std::uint64_t>(static_cast<std::uint64_t>(usual_seconds / each),
                                                   fewest, is_small ? 16'384 : 2048));
}

std::uint64_t floor_trajectories(const Model& model, const Control& control, std::uint64_t wanted) {
  require_valid_problem(model, control);
  // With fewer, the interval would be too wide to be of use.
  constexpr double fewest = 64;
  const double node_steps = static_cast<double>(model.steps) *
                            (static_cast<double>(model.nodes()) + mean_step_links(model));
  const double sampler_seconds =
      5e-11 * node_steps * static_cast<double>(std::max(wanted, block_trajectories));
  const double affordable =
      std::max(0.5, sampler_seconds) / floor_trajectory_seconds(model, control);
  return affordable >= static_cast<double>(wanted)
             ? wanted
             : std::min(wanted, static_cast<std::uint64_t>(std::max(affordable, fewest)));
}

Effort floor_effort(const Model& model, const Control& control, std::uint64_t trajectories) {
  require_valid_problem(model, control);
  const auto nodes = static_cast<double>(model.nodes());
  const auto rows = static_cast<double>(model.steps + 1);
  const Effort tightened =
      tightened_effort(model, control, tightened_trajectories(model, control, trajectories));
  return {tightened.seconds + 1e-8 * rows * (nodes + mean_step_links(model)) +
              static_cast<double>(trajectories) * floor_trajectory_seconds(model, control),
          tightened.bytes + links_by_node_bytes(model) +
              (8 * rows + ThreatenedNodes::bytes_per_node) * nodes};
}

}  // namespace transnn
