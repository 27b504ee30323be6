#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "control/index/pilots.hpp"

namespace transnn::index_fit {

/// Keeps the cheapest prices that it has been shown.
class PriceRace {
 public:
  /// A challenge takes from a quarter of `pilots` to eight times as many trajectories.
  PriceRace(const IndexProblem& problem, std::uint64_t seed, std::size_t pilots,
            Table<double> prices);

  /// Sets the control variate's coefficients. Call it before the first challenge.
  void set_control_variate(Table<double> coefficients);
  /// Whether these prices prove cheaper. They then become the best.
  bool challenge(const Table<double>& prices);

  const Table<double>& best() const { return best_; }
  /// How many trajectories have been sampled.
  std::size_t spent() const { return spent_; }

 private:
  void extend(const Table<double>& prices, std::size_t count, std::vector<double>& costs);

  const IndexProblem* problem_;
  std::uint64_t seed_;
  std::size_t pilots_;
  std::size_t spent_ = 0;
  Table<double> best_;
  Table<double> control_variate_;
  std::vector<double> best_costs_;
};

}  // namespace transnn::index_fit
