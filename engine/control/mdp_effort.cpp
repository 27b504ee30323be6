#include "control/mdp_effort.hpp"

#include <algorithm>
#include <cmath>

#include "exact/limits.hpp"
#include "exact/order.hpp"
#include "transnn/mdp.hpp"

namespace transnn {
namespace {

/// If no action is ever settled, every level keeps a tensor of full size.
double minimiser_bytes(std::size_t nodes) {
  return 8 * static_cast<double>(nodes) * std::ldexp(1, static_cast<int>(nodes));
}

double bellman_seconds(const NodeOrder& order, double open_share) {
  const auto nodes = static_cast<double>(order.taken.size());
  double nanoseconds = 0;
  for (std::size_t level = 0; level < order.taken.size(); ++level) {
    const double groups = std::exp2(nodes - static_cast<double>(order.unread[level]));
    const double cells = std::exp2(nodes - static_cast<double>(level) * (1 - open_share));
    nanoseconds += groups * (8 + 0.06 * cells);
  }
  return 1e-9 * (500 + nanoseconds);
}

}  // namespace

std::size_t most_minimisers(std::size_t nodes) {
  return static_cast<std::size_t>(std::clamp(1.7e9 / minimiser_bytes(nodes), 2.0, 256.0));
}

Effort mdp_effort(const Model& model, const Control& control) {
  require_valid_problem(model, control);
  const double states = count_states(model);
  const auto steps = static_cast<double>(model.steps);
  const double tables = (24 + 4 * steps) * states;
  if (model.nodes() > 32) return {2e-7 * (steps + 1) * states, tables};
  const double open_share = control.cost < 20 ? 0.3 : 0;
  const double seconds =
      sum_over_steps(model, std::max<std::size_t>(model.steps, 1) - 1, [&](const Layer* layer) {
        return bellman_seconds(choose_order(model.nodes(), layer), open_share);
      });
  return {seconds, tables + 2 * minimiser_bytes(model.nodes())};
}

}  // namespace transnn
