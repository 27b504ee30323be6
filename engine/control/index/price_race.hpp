#pragma once

// Decides whether J1(challenger) < J1(best), from samples.
//
// Two sets of prices are compared on common random numbers, and the trajectories are doubled until
// the mean difference in cost stands clear of its standard error. Most challenges end at the first
// look.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/vectors.hpp"
#include "control/index/pilots.hpp"
#include "validation/mean.hpp"

namespace transnn::index_fit {

/// Keeps the cheapest prices that it has been shown.
class PriceRace {
 public:
  /// A challenge takes from a quarter of `pilots` to eight times as many trajectories.
  PriceRace(const IndexProblem& problem, std::uint64_t seed, std::size_t pilots,
            Table<double> prices)
      : problem_(&problem), seed_(seed), pilots_(pilots), best_(std::move(prices)) {}

  /// Sets the control variate's coefficients. Call it before the first challenge.
  void set_control_variate(Table<double> coefficients) {
    control_variate_ = std::move(coefficients);
    best_costs_.clear();
  }

  /// Whether these prices prove cheaper. They then become the best.
  bool challenge(const Table<double>& prices) {
    constexpr double least_gain = 2e-4;  // A smaller share of the cost is not worth more sampling.
    std::vector<double> costs;
    for (std::size_t count = std::max<std::size_t>(8, pilots_ / 4);; count *= 2) {
      extend(best_, count, best_costs_);
      extend(prices, count, costs);
      validation::Moments gain;
      for (std::size_t at = 0; at < count; ++at)
        validation::observe(gain, best_costs_[at] - costs[at]);
      const double error = std::sqrt(gain.variance / gain.count);
      const double worth_having = least_gain * std::abs(sum_of(costs)) / gain.count;
      const bool is_last = 2 * count > 8 * pilots_;
      if (gain.mean > (is_last ? 1 : 3) * error) break;
      if (is_last || gain.mean + error <= worth_having) return false;
    }
    best_ = prices;
    best_costs_ = std::move(costs);
    return true;
  }

  const Table<double>& best() const { return best_; }
  /// How many trajectories have been sampled.
  std::size_t spent() const { return spent_; }

 private:
  void extend(const Table<double>& prices, std::size_t count, std::vector<double>& costs) {
    spent_ += count - std::min(count, costs.size());
    extend_pilot_costs(*problem_, prices, control_variate_, seed_, count, costs);
  }

  const IndexProblem* problem_;
  std::uint64_t seed_;
  std::size_t pilots_;
  std::size_t spent_ = 0;
  Table<double> best_;
  Table<double> control_variate_;
  std::vector<double> best_costs_;
};

}  // namespace transnn::index_fit
