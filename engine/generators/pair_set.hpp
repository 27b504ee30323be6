#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "transnn/network.hpp"

namespace transnn::generation {

/// A set of at most `capacity` unordered pairs of different nodes, in 12 bytes each.
class PairSet {
 public:
  explicit PairSet(std::size_t capacity) : slots_(capacity + capacity / 2 + 2) {}

  bool contains(Node a, Node b) const { return slots_[find(key_of(a, b))] != 0; }

  /// Whether a link between the two would be neither a self-loop nor a repeat.
  bool admits(Node a, Node b) const { return a != b && !contains(a, b); }

  void insert(Node a, Node b) { slots_[find(key_of(a, b))] = key_of(a, b); }

  void erase(Node a, Node b) {
    std::size_t at = find(key_of(a, b));
    slots_[at] = 0;
    // Linear probing needs the rest of the run put back, now that it has a hole.
    for (at = next(at); slots_[at] != 0; at = next(at)) {
      const std::uint64_t key = slots_[at];
      slots_[at] = 0;
      slots_[find(key)] = key;
    }
  }

 private:
  static std::uint64_t key_of(Node a, Node b) {
    return std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
  }

  std::size_t next(std::size_t at) const { return at + 1 == slots_.size() ? 0 : at + 1; }

  // The slot that holds `key`, or the empty one in which it belongs.
  std::size_t find(std::uint64_t key) const {
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;
    const std::uint64_t mixed = key * golden;
    std::size_t at = ((mixed ^ mixed >> 32) * golden >> 32) * slots_.size() >> 32;
    while (slots_[at] != 0 && slots_[at] != key) at = next(at);
    return at;
  }

  std::vector<std::uint64_t> slots_;
};

}  // namespace transnn::generation
