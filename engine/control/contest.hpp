#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "control/pilots.hpp"

namespace transnn {

/// Keeps the cheapest prices that it has been shown.
class Contest {
 public:
  /// A challenge takes from a quarter of `pilots` to eight times as many trajectories.
  Contest(const IndexProblem& problem, std::uint64_t seed, std::size_t pilots,
          Table<double> prices);

  /// Sets the prices by which luck is taken out of the costs. Call it before the first challenge.
  void set_yardstick(Table<double> yardstick);
  /// Whether these prices prove cheaper. They then take the lead.
  bool challenge(const Table<double>& prices);

  const Table<double>& leader() const { return leader_; }
  /// How many trajectories have been sampled.
  std::size_t spent() const { return spent_; }

 private:
  void extend(const Table<double>& prices, std::size_t count, std::vector<double>& costs);

  const IndexProblem* problem_;
  std::uint64_t seed_;
  std::size_t pilots_;
  std::size_t spent_ = 0;
  Table<double> leader_;
  Table<double> yardstick_;
  std::vector<double> leader_costs_;
};

}  // namespace transnn
