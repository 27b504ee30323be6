#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>

#include "base/huge_pages.hpp"
#include "bounds/chance.hpp"

// Vector code for tensors of 2^r doubles. Lanes never mix and nothing is fused, so every SIMD
// target gives the same bits.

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

struct Extremes {
  double least = 0;
  double most = 0;
};

/// The first and the last of the differences that `TensorKernels::differences` looks at. Its range
/// contains theirs, and is seldom much wider.
inline Extremes corner_differences(const double* tensor, std::size_t size, std::size_t stride) {
  const double first = tensor[stride] - tensor[0];
  const double last = tensor[size - 1] - tensor[size - 1 - stride];
  return {std::min(first, last), std::max(first, last)};
}

struct TensorKernels {
  /// out[a][l] (+)= sum_k weights[a][k] * rows[k][l]. `length`, the range of l, is a power of two.
  using Product = void (*)(double* out, const double* weights, const double* rows,
                           std::size_t outputs, std::size_t terms, std::size_t length);
  Product set_product;
  Product add_product;
  /// The range of tensor[i + stride] - tensor[i], over the i < `size` that lack the bit `stride`.
  Extremes (*differences)(const double* tensor, std::size_t size, std::size_t stride);
  /// out[i] = the expectation of tensor[i] and tensor[half + i], which is for infection.
  void (*contract)(double* out, const double* tensor, std::size_t half, Chance chance);
  /// out[2 i] = that expectation without a dose, and out[2 i + 1] = with one, plus `price`.
  void (*branch)(double* out, const double* tensor, std::size_t half, Chance exposed,
                 Chance vaccinated, double price);
  /// Packs `size` cells whose index lacks the bit `stride`, at least 8. `out` may be `tensor`, or
  /// `stride` cells before it.
  void (*select)(double* out, const double* tensor, std::size_t size, std::size_t stride);
};

/// The kernels of the best SIMD target of this machine.
TensorKernels tensor_kernels();

}  // namespace transnn::exact
