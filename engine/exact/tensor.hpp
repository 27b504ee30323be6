#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>

#include "base/huge_pages.hpp"

namespace transnn::exact {

/// Room for doubles, which start with no value. No vector load straddles two cache lines.
class Tensor {
 public:
  Tensor() = default;
  explicit Tensor(std::size_t size) : size_(size) {
    constexpr std::size_t cache_line = 64;
    const std::size_t alignment =
        size * sizeof(double) >= huge_page_bytes ? huge_page_bytes : cache_line;
    const std::size_t bytes = (size * sizeof(double) + alignment - 1) / alignment * alignment;
    cells_.reset(static_cast<double*>(std::aligned_alloc(alignment, bytes)));
    if (!cells_) throw std::bad_alloc();
    advise_huge_pages(cells_.get(), bytes);
  }

  std::size_t size() const { return size_; }
  double* data() { return cells_.get(); }
  double& operator[](std::size_t cell) { return cells_.get()[cell]; }

 private:
  struct Free {
    void operator()(double* cells) const { std::free(cells); }
  };

  std::size_t size_ = 0;
  std::unique_ptr<double, Free> cells_;
};

}  // namespace transnn::exact
