#include "sampling/draws1/block_state.hpp"

#include <algorithm>

#include "base/large_buffer.hpp"

namespace transnn::sampling::draws1 {

BlockState::BlockState(std::size_t nodes)
    : rows_(files::large_vector<std::vector<BitRow>>(nodes)), occupied_(nodes) {}

BitRow& BlockState::occupy(std::size_t node) {
  if (!occupied(node)) storage(node) = zero_row;
  mark(node, true);
  return storage(node);
}

void BlockState::clear() { std::fill(occupied_.begin(), occupied_.end(), 0); }

}  // namespace transnn::sampling::draws1
