// A block is 1,024 consecutive trajectories, which the sampler steps together. A trajectory's place
// in its block is its lane.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "transnn/model.hpp"

namespace transnn::sampling {

inline constexpr std::size_t lane_bits = 10;
inline constexpr std::size_t block_lanes = std::size_t{1} << lane_bits;
inline constexpr std::size_t row_words = block_lanes / 32;

/// The lanes [first, last).
struct Lanes {
  std::size_t first = 0;
  std::size_t last = 0;

  bool empty() const { return first >= last; }
  Lanes within(Lanes other) const {
    return {std::max(first, other.first), std::min(last, other.last)};
  }
};

/// One bit for each lane.
struct alignas(128) Row {
  std::array<std::uint32_t, row_words> words;

  bool test(std::size_t lane) const { return (words[lane / 32] >> (lane % 32) & 1) != 0; }
  void set(std::size_t lane) { words[lane / 32] |= std::uint32_t{1} << (lane % 32); }
};

inline constexpr Row no_lanes{};

inline Row row_of_lanes(Lanes lanes) {
  Row row{};
  for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) row.set(lane);
  return row;
}

/// Calls `visit(offset + b)` for each set bit b.
template <typename Visit>
void for_each_bit(std::uint32_t word, std::size_t offset, Visit&& visit) {
  for (; word != 0; word &= word - 1) {
    visit(offset + static_cast<std::size_t>(std::countr_zero(word)));
  }
}

template <typename Visit>
void for_each_lane(const Row& row, Visit&& visit) {
  for (std::size_t word = 0; word < row_words; ++word) {
    for_each_bit(row.words[word], 32 * word, visit);
  }
}

/// A row for each node, and then one that stays empty.
using Plane = std::vector<Row>;

/// The state of a block, written out. A plane that the process does not need has no rows.
struct Planes {
  Plane infected{};
  Plane exposed{};
  Plane immune{};
  Plane ever{};
};

/// A node in a lane.
using Pair = std::uint64_t;

constexpr Pair pair_of(std::size_t node, std::size_t lane) { return node << lane_bits | lane; }
constexpr Node node_of(Pair pair) { return static_cast<Node>(pair >> lane_bits); }
constexpr std::size_t lane_of(Pair pair) { return pair % block_lanes; }

using LaneCounts = std::array<std::uint32_t, block_lanes>;

/// How many nodes each lane has in each state. Both ways of stepping keep it up to date.
struct Census {
  LaneCounts infected{};
  LaneCounts exposed{};
  LaneCounts ever{};
  /// The vaccinations so far, but for those of a schedule.
  std::array<std::int64_t, block_lanes> doses{};
  /// These two are of all lanes together, since the last step that was recorded.
  std::int64_t immune_change = 0;
  std::uint64_t incidence = 0;
};

}  // namespace transnn::sampling
