#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "transnn/sampler.hpp"

namespace transnn::sampling::draws1 {

inline constexpr std::size_t row_words = block_trajectories / 64;

/// One bit for each trajectory of a block.
struct alignas(64) BitRow {
  std::array<std::uint64_t, row_words> words;

  void set(std::size_t trajectory) {
    words[trajectory / 64] |= std::uint64_t{1} << (trajectory % 64);
  }
};

inline constexpr BitRow zero_row{};

/// Calls `visit(trajectory)` for each set bit.
template <typename Visit>
void for_each_bit(const BitRow& row, Visit&& visit) {
  for (std::size_t word = 0; word < row_words; ++word) {
    for (std::uint64_t bits = row.words[word]; bits != 0; bits &= bits - 1) {
      visit(word * 64 + static_cast<std::size_t>(std::countr_zero(bits)));
    }
  }
}

/// A count for each trajectory, stored as binary digits: `digits[b]` holds bit b of every count.
struct BitCounter {
  /// No count exceeds this. Only the digits that it needs are initialised.
  std::uint64_t most = 0;
  /// Enough for 2^32 nodes times `max_steps`.
  std::array<BitRow, 56> digits;

  // NOLINTNEXTLINE(modernize-use-equals-default): `= default` would let `{}` zero every digit.
  BitCounter() {}
  std::size_t width() const { return static_cast<std::size_t>(std::bit_width(most)); }
};

}  // namespace transnn::sampling::draws1
