// The growth per step of the linear bound l(k+1) = W(k) l(k). On a static network it is the largest
// root of W x = rho x, which is found block by block.

#include <algorithm>
#include <cmath>
#include <vector>

#include "radius/perron.hpp"
#include "transnn/features.hpp"

namespace transnn {
namespace radius {
namespace {

/// Reading the rows in order meets each column's entries in order, so one cursor a row is enough.
bool is_symmetric(const Circuit& matrix, Pacer& pacer) {
  std::vector<std::size_t> cursor(matrix.starts.begin(), matrix.starts.end() - 1);
  for (std::size_t row = 0; row < matrix.ports; ++row) {
    const bool filled = cursor[row] < matrix.starts[row + 1];
    if (filled && matrix.sources[cursor[row]] == row) ++cursor[row];
  }
  for (std::size_t row = 0; row < matrix.ports; ++row) {
    pacer.poll(matrix.starts[row + 1] - matrix.starts[row]);
    for (std::size_t term = matrix.starts[row]; term < matrix.starts[row + 1]; ++term) {
      const std::size_t source = matrix.sources[term];
      if (source == row) continue;
      const std::size_t mirror = cursor[source]++;
      if (mirror == matrix.starts[source + 1] || matrix.sources[mirror] != row ||
          matrix.weights[mirror] != matrix.weights[term]) {
        return false;
      }
    }
  }
  return true;
}

/// Whether an irreducible matrix is one directed cycle, apart from its diagonal.
bool is_cycle(const Circuit& matrix) {
  for (std::size_t row = 0; row < matrix.ports; ++row) {
    const std::size_t first = matrix.starts[row];
    if (matrix.starts[row + 1] - first != (matrix.sources[first] == row ? 2U : 1U)) return false;
  }
  return true;
}

/// A cycle's eigenvalues lie around a loop, where iteration makes no headway. Its radius r solves
/// prod (r - w_ii) = prod (the links' weights).
double cycle_radius(const Circuit& matrix, double above, Pacer& pacer) {
  std::vector<double> diagonal(matrix.ports);
  double log_links = 0;
  for (std::size_t row = 0; row < matrix.ports; ++row) {
    const std::size_t first = matrix.starts[row];
    if (matrix.sources[first] == row) diagonal[row] = matrix.weights[first];
    log_links += std::log(matrix.weights[matrix.starts[row + 1] - 1]);
  }
  double below = *std::max_element(diagonal.begin(), diagonal.end());
  if (below == 0) return std::exp(log_links / static_cast<double>(matrix.ports));
  for (int halving = 0; halving < 1100 && above - below > 1e-14 * above; ++halving) {
    pacer.poll(matrix.work());
    const double middle = (below + above) / 2;
    double log_product = 0;
    for (const double entry : diagonal) log_product += std::log(middle - entry);
    (log_product < log_links ? below : above) = middle;
  }
  return above;
}

/// The radius of a symmetric or irreducible matrix, or 0 if it cannot exceed `to_beat`. Each method
/// is tried only if those before it leave the bracket wide.
SpectralRadius block_radius(Circuit& matrix, bool symmetric, const Goal& whole_goal, Pacer& pacer) {
  const double scale = largest_row_sum(matrix);
  if (scale <= whole_goal.to_beat) return exactly(0);
  if (matrix.ports == 1) return exactly(scale);
  if (!symmetric && is_cycle(matrix)) return exactly(cycle_radius(matrix, scale, pacer));
  normalise(matrix);
  const Goal goal = whole_goal.over(scale);
  SpectralRadius root =
      symmetric ? symmetric_root(matrix, goal, pacer) : irreducible_root(matrix, goal, pacer);
  if (!symmetric && !goal.is_met_for(root, matrix)) narrow_by_balancing(matrix, goal, root, pacer);
  if (!goal.is_met_for(root, matrix)) {
    for (double& weight : matrix.weights) weight = std::log(weight);
    narrow_by_elimination(matrix, 1, root, pacer);
  }
  return scaled(settled(root, goal), scale);
}

SpectralRadius static_radius(const Model& model, Pacer& pacer) {
  // Taking out the smallest self-loop keeps weak links from drowning in it.
  const double shift = std::ranges::min(self_loops_at(model, 0));
  Circuit matrix = step_circuit(model, shift);
  SpectralRadius radius = exactly(0);
  if (is_symmetric(matrix, pacer)) {
    radius = block_radius(matrix, true, {.threshold = 1 - shift}, pacer);
  } else {
    for_each_component(matrix, pacer, [&](Circuit& block) {
      const Goal goal{.to_beat = radius.lower, .threshold = 1 - shift};
      include_block(radius, block_radius(block, is_symmetric(block, pacer), goal, pacer));
    });
  }
  return {radius.value + shift, radius.converged, radius.lower + shift, radius.upper + shift};
}

}  // namespace
}  // namespace radius

SpectralRadius spectral_radius(const Model& model, const Monitor& monitor) {
  require_valid(model);
  if (is_extended(model)) require_supported(model, Method::thresholds);
  Pacer pacer(monitor);
  pacer.poll(0);
  const SpectralRadius root = model.period == 1 ? radius::static_radius(model, pacer)
                                                : radius::periodic_radius(model, pacer);
  // The bracket is widened by far more than its sums round, so that a radius of 1 gets no verdict.
  return {root.value, root.converged || radius::Goal().is_met(root), root.lower * (1 - 1e-10),
          root.upper * (1 + 1e-10)};
}

}  // namespace transnn
