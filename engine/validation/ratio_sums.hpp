// The ratio of two means over trajectories, such as offspring over cases. The cases of a trajectory
// are correlated, so its two totals are one observation.
#pragma once

#include <cstdint>

#include "transnn/intervals.hpp"

namespace transnn::validation {

/// The sums of x, y, x^2, xy and y^2, a row each. The columns sum the terms' digits of 24 bits, so
/// that none overflows within `max_trajectories`, and merging is plain addition.
struct RatioSums {
  static constexpr unsigned digit_bits = 24;
  SumTable digits{5, 6};

  void add(std::uint64_t x, std::uint64_t y) {
    const WideInt wide_x = x;
    const WideInt wide_y = y;
    std::size_t row = 0;
    for (WideInt term : {wide_x, wide_y, wide_x * wide_x, wide_x * wide_y, wide_y * wide_y}) {
      for (std::uint64_t* sum = &digits(row++, 0); term != 0; term >>= digit_bits) {
        *sum++ += static_cast<std::uint64_t>(term) % (1U << digit_bits);
      }
    }
  }

  /// The sum of x over that of y, or NaN. Each side misses with probability about `tail`.
  Estimate estimate(double tail, double share = 1) const;
};

}  // namespace transnn::validation
