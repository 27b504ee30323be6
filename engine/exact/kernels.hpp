#pragma once

#include <cstddef>
#include <cstdint>

#include "bounds/chance.hpp"

// Vector code for tensors of 2^r doubles. Lanes never mix and nothing is fused, so every SIMD
// target gives the same bits.

namespace transnn {

struct Extremes {
  double least = 0;
  double most = 0;
};

struct BestCell {
  double value = 0;
  std::uint32_t cell = 0;
};

/// The most nodes whose actions `best_actions` tries all at once.
inline constexpr std::size_t leaf_nodes = 6;

struct TensorKernels {
  /// out[a][l] (+)= sum_k weights[a][k] * rows[k][l]. `length`, the range of l, is a power of two.
  using Product = void (*)(double* out, const double* weights, const double* rows,
                           std::size_t outputs, std::size_t terms, std::size_t length);
  Product set_product;
  Product add_product;
  /// Of tensor[i + stride] - tensor[i], over the i below `size` that lack the bit `stride`.
  Extremes (*differences)(const double* tensor, std::size_t size, std::size_t stride);
  /// Minimises the expectation of a tensor plus `price` a vaccination. `chances` has two entries a
  /// node, top bit first: exposed, then vaccinated. The cell is found only below `to_beat`.
  BestCell (*best_actions)(const double* tensor, std::size_t nodes, const Chance* chances,
                           double price, double to_beat);
};

/// Those of the best SIMD target of this machine.
TensorKernels tensor_kernels();

}  // namespace transnn
