// A standard exponential number E for each lane, bit-sliced. The binary digits of an exponential
// number are independent (Marsaglia, 1971), so each digit is a Bernoulli row of its own.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "sampling/dense/bernoulli.hpp"

namespace transnn::sampling {

/// Draws the high digits of E together, as the capped geometric number min(floor(E / worth), cap).
///
/// Twelve fair rows put each lane in one of 4,096 cells, and each value has a whole number of
/// cells. Rare Poisson events then give their lanes a value from a second law, which makes up what
/// the cells leave over. That takes far fewer fair rows than a Bernoulli row for each digit.
struct HighBits {
  static constexpr std::size_t depth = 12;
  static constexpr std::size_t most_cap = 12;
  /// From this level up, the value 1 is likely enough to have a cell.
  static constexpr std::size_t lowest_level = 1;

  /// For each value from 1 to the cap, the number of cells that reach it.
  std::vector<std::uint32_t> reaching_cells{};
  /// The binary digits of all those, lowest first, each as a word of all ones or all zeros.
  std::vector<std::uint32_t> reaching{};
  /// The law of the value that an event gives.
  AliasTable redrawn{};
  /// The law of the number of events in 1, 2, 4 and 8 rows.
  std::array<AliasTable, std::bit_width(most_batch_rows)> events{};

  HighBits() = default;
  HighBits(double worth, std::size_t cap);

  /// In the cycles of bernoulli.hpp.
  static double cost(std::size_t cap) {
    return depth * fair_row_cost + 15 + 6 * static_cast<double>(cap);
  }
};

/// The binary digits of E, in units of `unit`. They are independent, and the one that is worth x is
/// 0 with probability 1 / (1 + exp(-x)).
struct ExponentialBits {
  /// Enough for any sum of hazards.
  static constexpr std::size_t levels = 48;
  /// For each level, a bit for each cap of the `HighBits` that start there.
  using CapSets = std::array<std::uint32_t, levels>;

  /// What the lowest digit is worth. It lies in [2^-12, 2^-11).
  double unit = 0;
  /// For each level: that its digit is 0, and that it and all above it are.
  std::vector<BernoulliRecipe> is_zero{};
  std::vector<BernoulliRecipe> is_below{};
  /// By level and cap.
  std::vector<std::vector<HighBits>> high_bits{};

  /// The unit is chosen so that `hazard` is the worth of a digit.
  explicit ExponentialBits(double hazard);
  /// Prepares this many levels and these high bits, and drops the other levels.
  void prepare(std::size_t used_levels, const CapSets& used_caps, std::size_t rows_at_a_time);
};

}  // namespace transnn::sampling
