#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/large_buffer.hpp"
#include "sampling/block.hpp"
#include "sampling/sparse/branchless_list.hpp"

namespace transnn::sampling {

/// The sparse mode steps this many lanes together: as many as keep a `NodeLaneSet` in the last
/// cache. It changes no count.
inline std::size_t group_lanes(std::size_t nodes) {
  return std::clamp<std::size_t>((std::size_t{1} << 26) / std::bit_ceil(nodes), 64, block_lanes);
}

/// A set of nodes in lanes, within one group of lanes, a bit each. It is a narrow slice of a
/// `Plane`.
class NodeLaneSet {
 public:
  NodeLaneSet() = default;
  explicit NodeLaneSet(std::size_t nodes)
      : width_(group_lanes(nodes) / 32),
        words_(files::large_vector<std::vector<std::uint32_t>>(nodes * width_)) {}

  std::size_t lanes() const { return 32 * width_; }
  bool has(NodeLane entry) const { return (words_[place(entry)] >> (entry % 32) & 1) != 0; }

  /// Inserts the entries, and appends to `fresh` those that were not in the set.
  void admit(std::span<const NodeLane> entries, BranchlessList<NodeLane>& fresh) {
    NodeLane* end = fresh.room(entries.size());
    const std::size_t width = width_;
    std::uint32_t* words = words_.data();
    // Where an entry is written depends on the words before it, so those are asked for early.
    for (; !entries.empty(); entries = entries.subspan(std::min(entries.size(), prefetched))) {
      const std::span<const NodeLane> some = entries.first(std::min(entries.size(), prefetched));
      for (const NodeLane entry : some) __builtin_prefetch(&words[place(entry, width)]);
      for (const NodeLane entry : some) {
        std::uint32_t& word = words[place(entry, width)];
        *end = entry;
        end += ~word >> (entry % 32) & 1;
        word |= std::uint32_t{1} << (entry % 32);
      }
    }
    fresh.end_at(end);
  }
  void remove(std::span<const NodeLane> entries) {
    for (const NodeLane entry : entries)
      words_[place(entry)] &= ~(std::uint32_t{1} << (entry % 32));
  }
  void clear() { std::fill(words_.begin(), words_.end(), 0); }

  /// The words of one node.
  std::span<std::uint32_t> of(std::size_t node) { return {words_.data() + node * width_, width_}; }

 private:
  static constexpr std::size_t prefetched = 128;

  static std::size_t place(NodeLane entry, std::size_t width) {
    return (entry >> lane_bits) * width + (entry / 32 & (width - 1));
  }
  std::size_t place(NodeLane entry) const { return place(entry, width_); }

  std::size_t width_ = 0;
  std::vector<std::uint32_t> words_;
};

}  // namespace transnn::sampling
