// Solves A x = rho x for a symmetric A, by Lanczos iteration from the vector of ones, which
// overlaps every component's Perron vector. Lost orthogonality only repeats eigenvalues that were
// already found, so three vectors are enough.

#include <cmath>
#include <vector>

#include "radius/perron.hpp"

namespace transnn::radius {
namespace {

struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> beside;  // beside[i] joins rows i and i + 1.
};

/// The pivots of `shift` I - T. They are all positive just when `shift` is above every eigenvalue.
bool factor_above(const Tridiagonal& matrix, double shift, std::vector<double>& pivots) {
  pivots.resize(matrix.diagonal.size());
  double carried = 0;
  for (std::size_t row = 0; row < pivots.size(); ++row) {
    pivots[row] = shift - matrix.diagonal[row] - carried;
    if (pivots[row] <= 0) return false;
    carried = matrix.beside[row] * matrix.beside[row] / pivots[row];
  }
  return true;
}

/// Raises `value` to the largest eigenvalue, by bisection, and returns the residual of its Ritz
/// vector, by inverse iteration.
double raise_ritz_value(const Tridiagonal& matrix, double& value) {
  std::vector<double> pivots;
  double above = 2;
  for (int halving = 0; halving < 100 && above - value > 1e-15 * above; ++halving) {
    const double middle = (value + above) / 2;
    (factor_above(matrix, middle, pivots) ? above : value) = middle;
  }
  factor_above(matrix, above, pivots);
  std::vector<double> vector(pivots.size(), 1);
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t row = 1; row < vector.size(); ++row) {
      vector[row] += matrix.beside[row - 1] / pivots[row - 1] * vector[row - 1];
    }
    vector.back() /= pivots.back();
    for (std::size_t row = vector.size() - 1; row-- > 0;) {
      vector[row] = (vector[row] + matrix.beside[row] * vector[row + 1]) / pivots[row];
    }
    rescale(vector, 1 / std::sqrt(dot(vector, vector)));
  }
  return matrix.beside.back() * vector.back();
}

}  // namespace

SpectralRadius lanczos_radius(const Circuit& matrix, Pacer& pacer) {
  // The error is about the square of the residual, over the spectral gap.
  constexpr double tolerance = 1e-8;
  std::vector<double> now(matrix.ports, 1 / std::sqrt(static_cast<double>(matrix.ports)));
  std::vector<double> before(matrix.ports);
  std::vector<double> next(matrix.ports);
  std::vector<double> values;
  Tridiagonal projected;
  double value = 0;
  double norm = 0;
  const std::size_t limit = iteration_limit(matrix.work());
  for (std::size_t count = 1, next_check = 8; count <= limit; ++count) {
    pacer.poll(matrix.work());
    multiply(matrix, now, next, values);
    add_multiple(next, -norm, before);
    projected.diagonal.push_back(dot(next, now));
    add_multiple(next, -projected.diagonal.back(), now);
    norm = std::sqrt(dot(next, next));
    projected.beside.push_back(norm);
    if (count == next_check || count == limit || norm <= tolerance * projected.diagonal[0]) {
      const double residual = raise_ritz_value(projected, value);
      if (residual <= tolerance * value || norm == 0) return {value, true};
      next_check = count + 4 + count / 16;
    }
    rescale(next, 1 / norm);
    before.swap(now);
    now.swap(next);
  }
  return {value, false};
}

}  // namespace transnn::radius
