#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "sampling/draws1/bits.hpp"

namespace transnn::sampling::draws1 {

/// A row of bits for each node. A row that is all zeros is only marked so, and is neither written
/// nor read.
class BlockState {
 public:
  /// All rows start empty. Throws `std::bad_alloc`.
  explicit BlockState(std::size_t nodes);

  std::size_t nodes() const { return occupied_.size(); }
  bool occupied(std::size_t node) const { return occupied_[node] != 0; }
  const BitRow& row(std::size_t node) const { return occupied(node) ? rows_[node] : zero_row; }

  /// The row's memory, which counts only once it is marked as occupied.
  BitRow& storage(std::size_t node) { return rows_[node]; }
  void mark(std::size_t node, bool is_occupied) { occupied_[node] = is_occupied ? 1 : 0; }
  /// The row, marked as occupied, for setting bits in.
  BitRow& occupy(std::size_t node);
  void clear();

 private:
  std::vector<BitRow> rows_;
  std::vector<std::uint8_t> occupied_;
};

}  // namespace transnn::sampling::draws1
