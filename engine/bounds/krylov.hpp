#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "bounds/circuit.hpp"
#include "bounds/work.hpp"
#include "transnn/bounds.hpp"

namespace transnn {

/// The largest eigenvalue of a symmetric matrix whose rows sum to at most 1.
SpectralRadius lanczos_radius(const Circuit& matrix, Pacer& pacer);

/// The Perron root of an irreducible matrix whose rows sum to at most 1.
SpectralRadius arnoldi_radius(const Circuit& matrix, Pacer& pacer);

/// How many iterations, each of this much work, to try before giving up: a fraction of a second's
/// worth, but enough on the largest networks for any ordinary spectral gap.
inline std::size_t iteration_limit(std::size_t work) {
  return std::clamp<std::size_t>(400'000'000 / work, 300, 20'000);
}

/// In four interleaved sums, which do not wait for each other.
inline double dot(std::span<const double> left, std::span<const double> right) {
  std::array<double, 4> sums{};
  std::size_t index = 0;
  for (; index + 4 <= left.size(); index += 4) {
    for (std::size_t lane = 0; lane < 4; ++lane) {
      sums[lane] += left[index + lane] * right[index + lane];
    }
  }
  for (; index < left.size(); ++index) sums[0] += left[index] * right[index];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

inline void add_multiple(std::span<double> sum, double factor, std::span<const double> term) {
  for (std::size_t index = 0; index < sum.size(); ++index) sum[index] += factor * term[index];
}

inline void rescale(std::span<double> vector, double factor) {
  for (double& value : vector) value *= factor;
}

}  // namespace transnn
