// Encloses the Perron root: for any positive x, it lies between the least and the greatest of
// (A x)_i / x_i. The nearer x is to the eigenvector, the nearer those two are.

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "radius/conjugate_gradients.hpp"
#include "radius/perron.hpp"

namespace transnn::radius {
namespace {

/// No entry of x is smaller, so that what underflows in A x changes a ratio by next to nothing.
constexpr double least_entry = 1e-100;
constexpr double lost_to_underflow = 1e-200;

/// Makes x positive, and leaves A x in `image`.
void narrow_by_ratios(const Circuit& matrix, std::vector<double>& x, std::vector<double>& image,
                      std::vector<double>& room, SpectralRadius& root) {
  for (double& entry : x) entry = entry > least_entry ? std::min(entry, 1e100) : least_entry;
  multiply(matrix, x, image, room);
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  for (std::size_t port = 0; port < x.size(); ++port) {
    least = std::min(least, image[port] / x[port]);
    most = std::max(most, image[port] / x[port]);
  }
  narrow(root, least, most + lost_to_underflow);
}

/// Powers mend the small entries of an estimated eigenvector, which are mostly rounding. They are
/// those of A plus a multiple of I, which do not oscillate.
void narrow_by_powers(const Circuit& matrix, std::vector<double> x, const Goal& goal,
                      SpectralRadius& root, Pacer& pacer) {
  std::vector<double> image(x.size());
  std::vector<double> room;
  const std::size_t limit = std::min<std::size_t>(bracket_limit(matrix.work()), 1000);
  for (std::size_t power = 0; power < limit && !goal.is_met(root); ++power) {
    if (power >= limit / 4 && goal.is_met_for(root, matrix)) return;
    pacer.poll(matrix.work());
    narrow_by_ratios(matrix, x, image, room, root);
    add_multiple(image, root.upper / 4, x);
    x.swap(image);
    rescale(x, 1 / *std::max_element(x.begin(), x.end()));
  }
}

/// Tries to show that `guess` is above the root of a symmetric matrix. If it is, the solution of
/// (guess I - A) x = 1 is positive, and even a rough one has A x < guess x.
bool show_above(const Circuit& matrix, double guess, std::size_t& budget, SpectralRadius& root,
                Pacer& pacer) {
  std::vector<double> room;
  const auto shifted = [&](const std::vector<double>& input, std::vector<double>& output) {
    pacer.poll(matrix.work());
    multiply(matrix, input, output, room);
    for (std::size_t port = 0; port < input.size(); ++port) {
      output[port] = input[port] - output[port] / guess;
    }
  };
  std::vector<double> x(matrix.ports);
  conjugate_gradients(shifted, x, std::vector<double>(matrix.ports, 1), 0.75, budget);
  std::vector<double> image(matrix.ports);
  narrow_by_ratios(matrix, x, image, room, root);
  return root.upper <= guess;
}

}  // namespace

SpectralRadius symmetric_root(const Circuit& matrix, const Goal& goal, Pacer& pacer) {
  SpectralRadius root = lanczos_radius(matrix, pacer);
  narrow(root, root.value, 1);
  if (root.converged) {
    std::size_t budget = 2 * bracket_limit(matrix.work());
    if (goal.is_met(root) || show_above(matrix, (1 + 1e-8) * root.value, budget, root, pacer)) {
      return root;
    }
  }
  // The narrower the margin, the longer the solution takes.
  std::size_t budget = bracket_limit(matrix.work());
  for (double margin = 0.1; !goal.is_met_for(root, matrix) && budget > 0; margin /= 16) {
    const double guess = (1 + margin) * root.value;
    if (guess < root.upper && !show_above(matrix, guess, budget, root, pacer)) break;
  }
  return root;
}

SpectralRadius irreducible_root(const Circuit& matrix, const Goal& goal, Pacer& pacer) {
  const Eigenpair right = arnoldi_pair(matrix, pacer);
  SpectralRadius root = right.root;
  root.upper = 1;
  narrow_by_powers(matrix, right.vector, goal, root, pacer);
  if (matrix.ports <= most_dense_ports || !goal.is_met(root)) {
    const SpectralRadius checked = cross_checked(matrix, right, pacer);
    root.value = checked.value;
    root.converged = checked.converged;
  }
  return root;
}

void learn(SpectralRadius& root, const SpectralRadius& better) {
  narrow(root, better.lower, better.upper);
  if (root.converged && root.value > (1 - 1e-8) * root.lower &&
      root.value < (1 + 1e-8) * root.upper) {
    return;
  }
  root.value = better.value;
  root.converged = better.converged;
}

SpectralRadius settled(SpectralRadius root, const Goal& goal) {
  // Rounding can cross the ends of a bracket that has closed.
  if (root.lower > root.upper) std::swap(root.lower, root.upper);
  const double nearest = std::clamp(root.value, root.lower, root.upper);
  if (root.converged && std::abs(root.value - nearest) <= 1e-8 * nearest) {
    return {root.value, true, std::min(root.lower, root.value), std::max(root.upper, root.value)};
  }
  root.converged = goal.is_met(root);
  if (root.converged || root.value != nearest) root.value = (root.lower + root.upper) / 2;
  return root;
}

}  // namespace transnn::radius
