// Aligned room for a function of r nodes' states: 2^r doubles.

#include "exact/tensor.hpp"

#include <sys/mman.h>

#include <new>

namespace transnn {

Tensor::Tensor(std::size_t size) : size_(size) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t alignment = size * sizeof(double) >= huge_page ? huge_page : cache_line;
  const std::size_t bytes = (size * sizeof(double) + alignment - 1) / alignment * alignment;
  cells_.reset(static_cast<double*>(std::aligned_alloc(alignment, bytes)));
  if (!cells_) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  // Faulting in small pages can take longer than all the arithmetic. It is only advice.
  if (alignment == huge_page) madvise(cells_.get(), bytes, MADV_HUGEPAGE);
#endif
}

}  // namespace transnn
