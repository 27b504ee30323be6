#include "sampling/block_state.hpp"

#include <algorithm>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace transnn::sampling {

BlockState::BlockState(std::size_t nodes) : occupied_(nodes) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t needed = std::max<std::size_t>(nodes, 1) * sizeof(BitRow);
  const std::size_t alignment = needed >= huge_page / 2 ? huge_page : alignof(BitRow);
  const std::size_t bytes = (needed + alignment - 1) / alignment * alignment;
  rows_.reset(static_cast<BitRow*>(std::aligned_alloc(alignment, bytes)));
  if (!rows_) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // Neighbours' rows are scattered, so with small pages most of them would miss the TLB.
  if (alignment == huge_page) madvise(rows_.get(), bytes, MADV_HUGEPAGE);
#endif
}

BitRow& BlockState::occupy(std::size_t node) {
  if (!occupied(node)) storage(node) = zero_row;
  mark(node, true);
  return storage(node);
}

void BlockState::clear() { std::fill(occupied_.begin(), occupied_.end(), 0); }

}  // namespace transnn::sampling
