#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "transnn/counters.hpp"

namespace transnn::sampling {

/// Builds the `Frequencies` of a batch from values that come a few at a time.
class Histogram {
 public:
  static constexpr std::uint32_t small_values = 64;

  /// Takes at most a block of values at a time, and a batch in all. Zeros are left out.
  void add(std::span<const std::uint32_t> values);
  /// Adds each of the small values so often.
  void add_small(std::span<const std::uint16_t> counts);
  void add_frequencies(std::span<const Frequency> frequencies);
  /// Hands over all that was added, and then zeros until there are at least `total` values.
  Frequencies take(std::uint64_t total);

 private:
  void count(std::span<const std::uint32_t> values);

  Frequencies frequencies_;
  /// Small values are counted at once, in turns, so that equal ones need not wait for each other.
  std::array<std::array<std::uint16_t, small_values + 1>, 2> small_{};
  std::vector<std::uint32_t> waiting_;
};

}  // namespace transnn::sampling
