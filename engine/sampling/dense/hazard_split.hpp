#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "transnn/network.hpp"

namespace transnn::sampling {

// Costs, in the cycles of bernoulli.hpp.

/// Of a part's fair rows and events.
inline constexpr double part_cost = 105;
/// Of a lookup with so many rows.
double lookup_cost(std::size_t rows);

/// The hazards of the links into one node, each as a whole number of units and a residual.
class HazardSplit {
 public:
  /// Unequal hazards get a unit that is a power of two times `hazard`.
  explicit HazardSplit(double hazard);

  /// Finds the cheapest split of the weights times `factor`, and returns its cost. A sum costs
  /// `fixed_cost` besides its adders and its lookup.
  double choose(std::span<const Link> links, double factor, double fixed_cost);

  double unit() const { return unit_; }
  std::span<const std::uint64_t> whole() const { return whole_; }
  /// Of the whole numbers. It is 0 where all hazards are left to events.
  std::uint64_t sum() const { return sum_; }
  double residual(std::size_t link) const {
    return hazards_[link] - unit_ * static_cast<double>(whole_[link]);
  }

 private:
  void measure(std::span<const Link> links, double factor);

  double finest_unit_;
  /// Most networks repeat their weights, and a logarithm is slow.
  double last_weight_ = 0;
  double last_hazard_ = 0;
  double unit_ = 0;
  std::uint64_t sum_ = 0;
  std::vector<double> hazards_;
  std::vector<std::uint64_t> whole_;
};

}  // namespace transnn::sampling
