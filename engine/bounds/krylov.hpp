#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "bounds/circuit.hpp"
#include "bounds/vectors.hpp"
#include "bounds/work.hpp"
#include "transnn/bounds.hpp"

namespace transnn {

/// The largest eigenvalue of a symmetric matrix whose rows sum to at most 1.
SpectralRadius lanczos_radius(const Circuit& matrix, Pacer& pacer);

/// The Perron root of an irreducible matrix whose rows sum to at most 1.
SpectralRadius arnoldi_radius(const Circuit& matrix, Pacer& pacer);

/// The same by a slower and surer way, unless the matrix is too large for it.
std::optional<double> elimination_radius(const Circuit& matrix, Pacer& pacer);

/// How many iterations, each of this much work, to try before giving up: a fraction of a second's
/// worth, but enough on the largest networks for any ordinary spectral gap.
inline std::size_t iteration_limit(std::size_t work) {
  return std::clamp<std::size_t>(400'000'000 / work, 300, 20'000);
}

}  // namespace transnn
