// Draws a bit in every lane, with a chance that depends on a few of the lane's own bits.
//
// Each lane falls in one of a number of equal cells. Fair rows pick one of the first 2^depth, the
// whole cells. Rare Poisson events move a lane to the rest, the spare cells. A chance p has
// p x cells of them: its numerator in whole cells, and the remainder in spare ones. The numerator's
// digits are looked up for all lanes at once, and compared with the fair rows. Only an event works
// out the lane's exact chance.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace transnn::sampling {

inline constexpr std::size_t lookup_depth = 12;
inline constexpr std::uint32_t whole_cells = 1 << lookup_depth;
/// One spare cell holds what a numerator lacks by being whole.
inline constexpr double least_cells = whole_cells + 1;

/// A lookup reads up to this many rows, the binary digits of its index.
inline constexpr std::size_t most_width = 5;

/// The chance that one of two independent events happens.
constexpr double either(double first, double second) { return first + (1 - first) * second; }

constexpr std::uint32_t numerator_of(double chance, double cells) {
  return std::min(static_cast<std::uint32_t>(chance * cells), whole_cells);
}

/// The mean number of events in a row.
double spare_events(double cells);

/// A numerator for each index, in the form in which rows can look it up.
///
/// A numerator has a digit for each fair row, and below those a carry that only `whole_cells`
/// needs. Each digit is a Boolean function of the index, held as its Reed-Muller expansion in all
/// but the index's two lowest digits: the parity, over the subsets of the higher digits that are
/// all set, of one of the 16 functions of those two.
struct Lookup {
  /// The step from one of the 16 functions to the next. An address can scale it to a row's bytes.
  static constexpr std::size_t stride = 16;

  /// For each digit, a byte for each subset: the function's truth table, times the stride.
  std::array<std::uint64_t, lookup_depth + 1> terms{};

  Lookup() = default;
  /// There are 2^width numerators, and at least four.
  explicit Lookup(std::span<const std::uint16_t> numerators);
};

/// Of two lookups with four digits, the one with a fifth digit that picks the second.
inline Lookup joined(Lookup first, const Lookup& second) {
  for (std::size_t digit = 0; digit <= lookup_depth; ++digit) {
    first.terms[digit] |= (first.terms[digit] ^ second.terms[digit]) << 32;
  }
  return first;
}

/// The chance of a hit by independent trials, one for each row that has the lane.
struct Trials {
  Lookup lookup{};
  /// For each row, and then zeros.
  std::array<double, most_width> chances{};

  Trials() = default;
  explicit Trials(std::span<const double> of_rows);
};

/// The chance 1 - exp(-unit x sum), for a sum with more digits than an index has.
///
/// The index is the sum's digits from `low` up, rounded at random by those below, and capped. The
/// mean numerator then falls short of the chance, which is concave and rising, and more spare cells
/// make that up.
struct Window {
  static constexpr std::uint32_t last_index = (1 << most_width) - 1;

  Lookup lookup{};
  std::size_t low = 0;
  double cells = 0;
  /// For each index, and the last once more.
  std::array<std::uint16_t, last_index + 2> numerators{};
  /// For each digit of the sum.
  std::vector<double> chances{};

  /// `largest` must exceed `last_index`. The window serves the sums up to `reach_of(largest)`.
  Window(double unit, std::uint64_t largest);
  /// The greatest sum that has the same window. Few differ, so that nodes can share theirs.
  static std::uint64_t reach_of(std::uint64_t largest);

  double mean_numerator(std::uint64_t sum) const {
    const std::uint64_t index = std::min<std::uint64_t>(sum >> low, last_index);
    const std::uint64_t steps = std::uint64_t{1} << low;
    const std::uint64_t rise = numerators[index + 1] - numerators[index];
    return numerators[index] +
           static_cast<double>(static_cast<std::int64_t>(rise * (sum % steps))) /
               static_cast<double>(static_cast<std::int64_t>(steps));
  }
};

/// One chance for all lanes. It holds for any number of cells.
struct FixedChance {
  double chance = 0;
  double numerator = 0;
  /// The numerator's digits as `Lookup` has them, each as a word of all ones or all zeros.
  std::array<std::uint32_t, lookup_depth + 1> digits{};

  explicit FixedChance(double value);
};

}  // namespace transnn::sampling
