#include "control/mdp_effort.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>

#include "control/bellman.hpp"
#include "exact/limits.hpp"
#include "exact/order.hpp"
#include "transnn/mdp.hpp"

namespace transnn {
namespace {

double table_bytes(const Model& model) {
  return (24 + 4 * static_cast<double>(model.steps)) * count_states(model);
}

/// If no action is ever settled, each level keeps a tensor of the full size or of the open limit.
double minimiser_bytes(const Model& model) {
  const double open_cells = std::min<double>(count_states(model), most_open_cells);
  return 8 * (count_states(model) + open_cells * std::log2(open_cells));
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

std::size_t count_minimisers(const Model& model) {
  if (model.nodes() < 9 || model.nodes() > max_mdp_nodes) return 1;
  // A second thread never takes a problem past the limit, so a refusal is the same everywhere.
  const double room =
      std::min(model.nodes() <= 20 ? 1.6e9 : 4e9, max_mdp_effort.bytes - table_bytes(model));
  const double most =
      std::min<double>(tbb::this_task_arena::max_concurrency(), count_states(model) / 128);
  return static_cast<std::size_t>(std::clamp(room / minimiser_bytes(model), 1.0, most));
}

Effort mdp_effort(const Model& model, const Control& control) {
  require_valid_problem(model, control);
  const double states = count_states(model);
  const auto steps = static_cast<double>(model.steps);
  const double bytes =
      table_bytes(model) + static_cast<double>(count_minimisers(model)) * minimiser_bytes(model);
  if (model.nodes() > 32) return {2e-7 * (steps + 1) * states, bytes};
  const double open_share = control.cost < 20 ? 0.3 : 0;
  const double seconds =
      sum_over_steps(model, std::max<std::size_t>(model.steps, 1) - 1, [&](const Layer* layer) {
        return bellman_seconds(choose_order(model.nodes(), layer), open_share);
      });
  return {seconds, bytes};
}

}  // namespace transnn
