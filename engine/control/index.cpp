// The fit of the index policy: a fixed point of
//
//   prices -> pilot trajectories under them -> prices fitted to those trajectories,
//
// sought by averaging old and new prices. Any prices give a valid policy; the cheapest are kept.

#include "transnn/index.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "control/pilots.hpp"
#include "exact/limits.hpp"
#include "transnn/control.hpp"

namespace transnn {
namespace {

/// The nodes and links that a pilot visits if the epidemic is large.
double pilot_work(const Model& model) {
  return static_cast<double>(model.steps) *
         (static_cast<double>(model.nodes()) + mean_step_links(model));
}

std::size_t count_pilots(const Model& model, const IndexSettings& settings) {
  if (settings.pilots == 0U) throw InputError("the index fit has 0 pilots; it needs at least 1");
  const double affordable = 5e7 / (1 + pilot_work(model));
  return settings.pilots.value_or(static_cast<std::size_t>(std::clamp(affordable, 16.0, 1024.0)));
}

}  // namespace

Effort index_effort(const Model& model, const IndexSettings& settings) {
  require_valid(model);
  const auto pilots = static_cast<double>(count_pilots(model, settings));
  const auto nodes = static_cast<double>(model.nodes());
  const auto rows = static_cast<double>(model.steps + 1);
  const double group_bytes = (2 * Frontier::bytes_per_node + 16) * nodes;
  return {2e-8 * static_cast<double>(settings.rounds + 1) * (pilots + 1) * pilot_work(model),
          2 * links_by_node_bytes(model) + 24 * rows * nodes + pilots * rows * (nodes / 8 + 8) +
              (pilot_groups + 1) * group_bytes};
}

IndexSolution fit_index(const Model& model, const Control& control, const IndexSettings& settings,
                        const Monitor& monitor) {
  require_valid_problem(model, control);
  require_sis(model, "the index policy");
  const std::size_t count = count_pilots(model, settings);
  const IndexProblem problem(model, control, monitor);
  Table<double> prices = fit_prices(problem, {});
  IndexSolution best{.prices = prices, .pilots = count};
  std::vector<Pilot> pilots(count, Pilot(model));
  for (std::size_t round = 1; round <= settings.rounds; ++round) {
    monitor.report(static_cast<double>(round - 1) / static_cast<double>(settings.rounds));
    fly_pilots(problem, prices, settings.seed, round * count, pilots);
    const Table<double> fitted = fit_prices(problem, pilots);
    for (std::size_t cell = 0; cell < prices.values.size(); ++cell) {
      prices.values[cell] = std::sqrt(prices.values[cell]) * std::sqrt(fitted.values[cell]);
    }
    const auto cost_of = [&](const Table<double>& candidate) {
      return pilot_cost(problem, candidate, fitted, settings.seed, count);
    };
    if (cost_of(prices) <= cost_of(best.prices)) best = {prices, count, round};
  }
  monitor.report(1);
  return best;
}

}  // namespace transnn
