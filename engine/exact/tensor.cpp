// Aligned room for a function of r nodes' states: 2^r doubles.

#include "exact/tensor.hpp"

#include <new>

#include "base/huge_pages.hpp"

namespace transnn::exact {

Tensor::Tensor(std::size_t size) : size_(size) {
  constexpr std::size_t cache_line = 64;
  const std::size_t alignment =
      size * sizeof(double) >= huge_page_bytes ? huge_page_bytes : cache_line;
  const std::size_t bytes = (size * sizeof(double) + alignment - 1) / alignment * alignment;
  cells_.reset(static_cast<double*>(std::aligned_alloc(alignment, bytes)));
  if (!cells_) throw std::bad_alloc();
  advise_huge_pages(cells_.get(), bytes);
}

}  // namespace transnn::exact
