// A block is 1,024 consecutive trajectories, which the sampler steps together. A trajectory's place
// in its block is its lane. The state is bit-sliced: a node has a row of bits, one for each lane,
// so that one bitwise operation serves all the trajectories.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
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
  std::size_t size() const { return empty() ? 0 : last - first; }
  /// These lanes' part of a list with an entry for each lane.
  auto of(const auto& by_lane) const { return std::span(by_lane).subspan(first, size()); }
  Lanes within(Lanes other) const {
    return {std::max(first, other.first), std::min(last, other.last)};
  }
};

/// One bit for each lane.
struct alignas(128) BitRow {
  std::array<std::uint32_t, row_words> words;

  bool test(std::size_t lane) const { return (words[lane / 32] >> (lane % 32) & 1) != 0; }
  void set(std::size_t lane, bool if_so = true) {
    words[lane / 32] |= std::uint32_t{if_so} << (lane % 32);
  }
};

inline constexpr BitRow no_lanes{};

inline BitRow row_of_lanes(Lanes lanes) {
  BitRow row{};
  for (std::size_t lane = lanes.first; lane < lanes.last; lane = lane / 32 * 32 + 32) {
    const std::uint64_t ones =
        (std::uint64_t{1} << std::min<std::size_t>(lanes.last - lane, 32)) - 1;
    row.words[lane / 32] = static_cast<std::uint32_t>(ones << lane % 32);
  }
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
void for_each_lane(const BitRow& row, Visit&& visit) {
  for (std::size_t word = 0; word < row_words; ++word) {
    for_each_bit(row.words[word], 32 * word, visit);
  }
}

/// A bit plane: a row for each node, and then one that stays empty.
using Plane = std::vector<BitRow>;

/// The state of a block, written out. A plane that the process does not need has no rows.
struct Planes {
  Plane infected{};
  Plane exposed{};
  Plane immune{};
  Plane ever{};
  /// For a table: the binary digits that tell apart the states of one compartment.
  std::vector<Plane> ranks{};
};

/// A node in a lane, packed into one word. These are the entries of the sparse mode's lists.
using NodeLane = std::uint64_t;

constexpr NodeLane node_lane(std::size_t node, std::size_t lane) {
  return node << lane_bits | lane;
}
constexpr Node node_of(NodeLane entry) { return static_cast<Node>(entry >> lane_bits); }
constexpr std::size_t lane_of(NodeLane entry) { return entry % block_lanes; }

/// The entries that a sparse step has moved. The reinfection of SIS is a recovery and a catch.
struct Moves {
  std::span<const NodeLane> caught{};
  std::span<const NodeLane> activated{};
  std::span<const NodeLane> recovered{};
  std::span<const NodeLane> waned{};
};

class NodeLaneSet;

/// Who is vaccinated at one step, in one of three forms. With none of them, nobody is.
struct Doses {
  /// For each node, in all lanes alike.
  const std::uint8_t* schedule = nullptr;
  const BitRow* plane = nullptr;
  /// For the sparse mode only.
  const NodeLaneSet* set = nullptr;

  bool any() const { return schedule != nullptr || plane != nullptr || set != nullptr; }
};

using LaneCounts = std::array<std::uint32_t, block_lanes>;
using LaneSums = std::array<std::int64_t, block_lanes>;

/// How many nodes each lane has in each state. Every stepping mode keeps these up to date.
struct LaneTotals {
  LaneCounts infected{};
  LaneCounts exposed{};
  /// With immunity: the nodes that were ever exposed or infected.
  LaneCounts ever{};
  /// The vaccinations so far. Those of a schedule are added once the block is finished.
  LaneSums doses{};
  /// For SIS, under `tracks_spread`: the lanes in which a node has gone from susceptible to
  /// infected.
  BitRow has_spread{};
  bool tracks_spread = false;
  /// Whether SIS too keeps `ever`, here and in the planes.
  bool tracks_ever = false;
  /// These lanes start with nobody infected or immune, as those that are not in use do. They fail
  /// `SamplerSettings::given_final_size`, so nothing of theirs may be counted.
  BitRow dropped{};
  /// The number of the trajectory in lane 0.
  std::uint64_t first_trajectory = 0;
  /// With control, once the block is finished: each lane's cost.
  std::span<const double> costs{};
  /// With immunity, these two are summed over the lanes, since the last step that was recorded.
  std::int64_t immune_change = 0;
  std::uint64_t incidence = 0;
  /// Likewise with `Model::states`, the rise of the number in each state. All begin in S.
  std::array<std::int64_t, max_states> state_changes{};

  bool has_case(std::size_t lane) const { return (infected[lane] | exposed[lane]) != 0; }
};

}  // namespace transnn::sampling
