// The time and memory of V_k(x) = c.x + min_u [ dose.u + E V_{k+1} ], from a formula: the cells
// that bellman.cpp visits under the model's `NodeOrder`, allowing for the actions that stay open.

#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "control/costs.hpp"
#include "control/mdp/bellman.hpp"
#include "exact/limits.hpp"
#include "exact/order.hpp"
#include "transnn/mdp.hpp"

namespace transnn {
namespace mdp {
namespace {

double table_bytes(const Model& model) {
  return (24 + 4 * static_cast<double>(model.steps)) * count_states(model);
}

/// If no action is ever settled, each level keeps a tensor of the full size or of the open limit.
double minimiser_bytes(const Model& model) {
  const double open_cells = std::min<double>(count_states(model), most_open_cells);
  return 8 * (count_states(model) + open_cells * std::log2(open_cells));
}

/// What a lone infection of each node costs over the next few steps, as a branching process in
/// which each link may be vaccinated against.
std::vector<double> lone_costs(const Table<double>& w, const Control& control, std::size_t steps) {
  std::vector<double> own(w.rows);
  for (std::size_t node = 0; node < w.rows; ++node) own[node] = control.cost_of(node);
  std::vector<double> costs = own;
  for (std::size_t step = 0; step < steps; ++step) {
    const std::vector<double> next = std::exchange(costs, own);
    for (std::size_t cell = 0; cell < w.values.size(); ++cell) {
      const std::size_t target = cell / w.rows;
      const double passed = w.values[cell] * next[target];
      costs[cell % w.rows] +=
          std::min(passed, control.dose_cost_of(target) + control.beta_of(target) * passed);
    }
  }
  return costs;
}

/// The risk that a dose averts for the node with this row of W.
double protection_in(Bits state, std::span<const double> row, double beta) {
  Chance exposed;
  Chance vaccinated;
  for (std::size_t source = 0; source < row.size(); ++source) {
    if ((state >> source & 1U) == 0) continue;
    exposed.add(row[source]);
    vaccinated.add(beta * row[source]);
  }
  return protection(exposed, vaccinated);
}

/// The sets of at most `budget` of so many nodes.
double count_actions(std::size_t nodes, std::size_t budget) {
  double sum = 0;
  double of_size = 1;
  for (std::size_t size = 0; size <= std::min(nodes, budget); ++size) {
    sum += of_size;
    of_size *= static_cast<double>(nodes - size) / static_cast<double>(size + 1);
  }
  return sum;
}

/// Follows a few states down the levels. An action is taken to stay open, and to double the tensor
/// for some levels, if its price lies well between what it saves at c an infection and at a lone
/// infection's cost. Under a budget nearly all do, or are tried in turn. The constants are fitted
/// to timings.
double bellman_seconds(const Model& model, const Control& control, const Snapshot* snapshot) {
  constexpr std::uint32_t samples = 32;
  const exact::NodeOrder order = exact::choose_order(model.nodes(), snapshot);
  const Table<double> w = exact::weight_matrix(model, snapshot);
  const auto costs = lone_costs(w, control, std::min<std::size_t>(3, (model.steps - 1) / 2));
  const auto nodes = static_cast<double>(model.nodes());
  const std::size_t budget = control.budget.value_or(model.nodes());
  const bool tries_in_turn = has_few_actions(model.nodes(), budget);
  const Scale scale = Scale::of(control.risk, largest_cost(control, model.nodes(), model.steps));
  const double a_cell = scale.kind == Scale::Kind::logarithmic ? 10 : 0.18;
  const double a_visit = scale.kind == Scale::Kind::mean ? 11 : 40;
  double nanoseconds = 0;
  for (std::uint32_t sample = 1; sample <= samples; ++sample) {
    const Bits state = sample * 0x9E3779B9U;
    double open = 0;
    for (std::size_t level = 0; level < model.nodes(); ++level) {
      const double groups = std::exp2(nodes - static_cast<double>(order.unread[level]));
      nanoseconds += groups * (tries_in_turn ? count_actions(level + 1, budget) : 1) *
                     (a_visit + a_cell * std::exp2(nodes - static_cast<double>(level) + open));
      if (budget < model.nodes()) {
        open += tries_in_turn ? 0 : 1;
        continue;
      }
      const Node node = order.taken[level];
      const Bits own = state & Bits{1} << node;
      const double saved = protection_in(own != 0 && !model.reinfection ? own : state, w.row(node),
                                         control.beta_of(node)) /
                           control.dose_cost_of(node);
      const double least = saved * control.cost_of(node);
      const double most = saved * costs[node];
      const bool stays_open = least > 0 && 7 * std::log(least) + std::log(most) <= 0 &&
                              std::log(least) + 7 * std::log(most) > 0;
      open = std::min(0.82 * open + (stays_open ? 1.6 : 0), open + 1);
    }
  }
  return 1e-9 * (500 + nanoseconds / samples) + exact::cache_miss_seconds(model.nodes());
}

}  // namespace

bool has_few_actions(std::size_t nodes, std::size_t budget) {
  return 32 * count_actions(nodes, budget) <= std::exp2(static_cast<double>(nodes));
}

std::size_t count_minimisers(const Model& model) {
  if (model.nodes() < 9 || model.nodes() > max_mdp_nodes) return 1;
  // A second thread never takes a problem past the limit, so a refusal is the same everywhere.
  const double room =
      std::min(model.nodes() <= 20 ? 1.6e9 : 4e9, max_mdp_effort.bytes - table_bytes(model));
  const double most =
      std::min<double>(tbb::this_task_arena::max_concurrency(), count_states(model) / 128);
  return static_cast<std::size_t>(std::clamp(room / minimiser_bytes(model), 1.0, most));
}

}  // namespace mdp

Effort mdp_effort(const Model& model, const Control& control) {
  require_valid_problem(model, control);
  const double states = count_states(model);
  const auto steps = static_cast<double>(model.steps);
  const double bytes = mdp::table_bytes(model) + static_cast<double>(mdp::count_minimisers(model)) *
                                                     mdp::minimiser_bytes(model);
  if (model.nodes() > 32) return {2e-7 * (steps + 1) * states, bytes};
  const double seconds = exact::sum_over_steps(
      model, dosing_steps(model, control),
      [&](const Snapshot* snapshot) { return mdp::bellman_seconds(model, control, snapshot); });
  return {seconds, bytes};
}

}  // namespace transnn
