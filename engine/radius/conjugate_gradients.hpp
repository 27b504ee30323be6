#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "base/vectors.hpp"

namespace transnn::radius {

/// Improves x towards the solution of M x = b, given the residual b - M x, for a symmetric M that
/// `multiply(input, output)` applies. Returns whether every entry of the residual fell below
/// `tolerance`. It gives up when M proves not to be positive definite, or `budget` products are
/// spent.
template <typename Multiply>
bool conjugate_gradients(const Multiply& multiply, std::vector<double>& x,
                         std::vector<double> residual, double tolerance, std::size_t& budget) {
  std::vector<double> direction = residual;
  std::vector<double> image(x.size());
  double squares = dot(residual, residual);
  const auto is_small = [tolerance](double entry) { return std::abs(entry) < tolerance; };
  while (!std::all_of(residual.begin(), residual.end(), is_small)) {
    if (budget == 0) return false;
    --budget;
    multiply(direction, image);
    const double curvature = dot(direction, image);
    if (!(curvature > 0)) return false;
    add_multiple(x, squares / curvature, direction);
    add_multiple(residual, -squares / curvature, image);
    const double before = std::exchange(squares, dot(residual, residual));
    for (std::size_t index = 0; index < x.size(); ++index) {
      direction[index] = residual[index] + squares / before * direction[index];
    }
  }
  return true;
}

}  // namespace transnn::radius
