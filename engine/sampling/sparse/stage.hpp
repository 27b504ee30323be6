#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/block.hpp"
#include "sampling/sparse/branchless_list.hpp"
#include "sampling/sparse/words.hpp"

namespace transnn::sampling {

/// The chance of a move for each node, or for each age. Where all are equal, only one is read,
/// which spares the cache. A test compares integers, which is quicker.
class MoveChances {
 public:
  MoveChances() = default;
  explicit MoveChances(std::span<const double> by_node);
  /// That the period ends.
  MoveChances(const Period& period, std::size_t steps);

  bool counts_age() const { return counts_age_; }
  /// A test of whether `fraction_of(word)` is below the chance of the entry's node.
  auto by_node() const {
    return [thresholds = thresholds_.data(), mask = mask_](NodeLane entry, std::uint64_t word) {
      return word >> 11 < thresholds[node_of(entry) & mask];
    };
  }
  /// Likewise for an age.
  auto by_age() const {
    return [thresholds = thresholds_.data(), last = thresholds_.size() - 1](std::size_t age,
                                                                            std::uint64_t word) {
      return word >> 11 < thresholds[std::min(age, last)];
    };
  }

 private:
  Node mask_ = 0;
  bool counts_age_ = false;
  std::vector<std::uint64_t> thresholds_;
};

/// The entries in one state.
struct Stage : BranchlessList<NodeLane> {
  /// Only where the move depends on it: the ages of the first entries. The others are 0.
  BranchlessList<std::uint32_t> ages;

  void clear() {
    BranchlessList::clear();
    ages.clear();
  }

  /// Moves each entry for which `moves(entry, word)` holds to the end of another list. It asks in
  /// order, and shows each chunk and its words to `visit` first.
  void move_if(auto moves, StreamKey key, BranchlessList<NodeLane>& to, auto visit) {
    NodeLane* staying = begin();
    NodeLane* moved = to.room(size());
    for_each_chunk(all(), key, [&](std::span<const NodeLane> chunk, const std::uint64_t* words) {
      visit(chunk, words);
      for (const NodeLane entry : chunk) {
        const std::size_t goes{moves(entry, *words++)};
        *staying = *moved = entry;
        staying += 1 - goes;
        moved += goes;
      }
    });
    end_at(staying);
    to.end_at(moved);
  }

  /// Likewise, each with its chance.
  void move_on(const MoveChances& chances, StreamKey key, BranchlessList<NodeLane>& to,
               auto visit) {
    if (!chances.counts_age()) return move_if(chances.by_node(), key, to, visit);
    const std::size_t newcomers = size() - ages.size();
    std::fill_n(ages.room(newcomers), newcomers, 0);
    const std::uint32_t* next = ages.begin();
    std::uint32_t* older = ages.begin();
    const auto ends = [&next, &older, at_age = chances.by_age()](NodeLane, std::uint64_t word) {
      const std::uint32_t age = *next++;
      const bool is_over = at_age(age, word);
      *older = age + 1;
      older += is_over ? 0 : 1;
      return is_over;
    };
    move_if(ends, key, to, visit);
    ages.end_at(older);
  }

  void keep_only(const BitRow& lanes);
};

}  // namespace transnn::sampling
