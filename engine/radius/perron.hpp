#pragma once

// The methods for the Perron root rho(A), the largest eigenvalue of a matrix without negative
// entries. Krylov iterations estimate it. What encloses it is a positive vector x, by Collatz and
// Wielandt,
//
//   min_i (A x)_i / x_i  <=  rho(A)  <=  max_i (A x)_i / x_i,
//
// or the signs of the pivots of r I - A. Unless said otherwise, A's rows sum to at most 1.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "radius/circuit.hpp"
#include "transnn/bounds.hpp"

namespace transnn::radius {

/// How narrow a bracket has to become.
struct Goal {
  double to_beat = 0;  ///< A root below this does not matter, since another block's is larger.
  double threshold = 1;
  double tolerance = 1e-7;

  /// The goal for the matrix divided by `scale`.
  Goal over(double scale) const { return {to_beat / scale, threshold / scale, tolerance}; }
  bool is_met(const SpectralRadius& root) const {
    return root.upper <= to_beat || root.upper - root.lower <= tolerance * root.upper;
  }
  /// On a large matrix a costly method is not worth trying once the verdict and two digits are
  /// known.
  bool is_met_for(const SpectralRadius& root, const Circuit& matrix) const {
    const bool decided = root.upper < threshold || root.lower > threshold;
    return is_met(root) || (matrix.work() > 2'000'000 && decided && root.lower > 0.99 * root.upper);
  }
};

inline void narrow(SpectralRadius& root, double lower, double upper) {
  root.lower = std::max(root.lower, lower);
  root.upper = std::min(root.upper, upper);
}

/// The radius of `factor` times the matrix.
inline SpectralRadius scaled(const SpectralRadius& root, double factor) {
  return {root.value * factor, root.converged, root.lower * factor, root.upper * factor};
}

/// How many iterations, each of this much work, an estimate may take: a fraction of a second's
/// worth, but on the largest networks enough for any ordinary spectral gap.
inline std::size_t iteration_limit(std::size_t work) {
  return std::clamp<std::size_t>(400'000'000 / work, 300, 20'000);
}

/// How many iterations each bracketing method may take, which is fewer on the largest networks.
inline std::size_t bracket_limit(std::size_t work) {
  return std::clamp<std::size_t>(1'200'000'000 / work, 48, iteration_limit(work));
}

/// The root of a symmetric matrix. `lanczos_radius` only estimates it, from below.
SpectralRadius lanczos_radius(const Circuit& matrix, Pacer& pacer);
SpectralRadius symmetric_root(const Circuit& matrix, const Goal& goal, Pacer& pacer);

struct Eigenpair {
  SpectralRadius root{};
  std::vector<double> vector{};  ///< It has unit length, and no negative entry.
};

/// An estimate for an irreducible matrix. `converged` says only that the residual is small.
Eigenpair arnoldi_pair(const Circuit& matrix, Pacer& pacer);
/// The estimate of `right`, which has converged only if the left eigenvector bears it out.
SpectralRadius cross_checked(const Circuit& matrix, const Eigenpair& right, Pacer& pacer);
/// A slower and surer estimate, for at most `most_dense_ports`.
std::optional<double> dense_elimination_radius(const Circuit& matrix, Pacer& pacer);
inline constexpr std::size_t most_dense_ports = 1000;

/// The root of an irreducible matrix, enclosed by the powers of its estimated eigenvector.
SpectralRadius irreducible_root(const Circuit& matrix, const Goal& goal, Pacer& pacer);

/// Narrows a bracket by bisection, unless elimination would fill the matrix in too much. The
/// circuit's weights are logarithms, and its root is the radius to the power `period`.
void narrow_by_elimination(const Circuit& logarithms, double period, SpectralRadius& radius,
                           Pacer& pacer);

/// The u for which A_ij e^(u_j - u_i) is most nearly symmetric, for a circuit of one step.
std::vector<double> balancing_logs(const Circuit& matrix, Pacer& pacer);
/// Narrows the bracket of an irreducible circuit of one step, and mends its estimate, from that
/// balanced matrix.
void narrow_by_balancing(const Circuit& matrix, const Goal& goal, SpectralRadius& root,
                         Pacer& pacer);

/// Takes in another bracket, and its estimate unless the old one has converged within the two.
void learn(SpectralRadius& root, const SpectralRadius& better);

/// Makes the estimate and its bracket agree.
SpectralRadius settled(SpectralRadius root, const Goal& goal);

/// Takes in one more diagonal block.
inline void include_block(SpectralRadius& radius, const SpectralRadius& block) {
  radius = {std::max(radius.value, block.value), radius.converged && block.converged,
            std::max(radius.lower, block.lower), std::max(radius.upper, block.upper)};
}

inline SpectralRadius exactly(double radius) { return {radius, true, radius, radius}; }

/// The radius of a model whose period is above 1.
SpectralRadius periodic_radius(const Model& model, Pacer& pacer);

}  // namespace transnn::radius
