// Where links are stronger one way than the other, the eigenvector grows exponentially along the
// network, and no iteration finds it. B_ij = A_ij e^(u_j - u_i) has the same eigenvalues, and is
// most nearly symmetric for the u that best fits
//
//   u_i - u_j = log(A_ij / A_ji) / 2       over the links that go both ways.
//
// With the symmetric G_ij = sqrt(A_ij A_ji), also rho(G) <= rho(A) <= rho(G) max B_ij / G_ij. The
// first holds since log rho is convex in the entries' logarithms, and the transpose has A's radius.

#include <algorithm>
#include <cmath>
#include <vector>

#include "radius/conjugate_gradients.hpp"
#include "radius/perron.hpp"

namespace transnn::radius {
namespace {

/// Calls `visit(row, term)` for each term.
template <typename Visit>
void for_each_term(const Circuit& matrix, const Visit& visit) {
  for (std::size_t row = 0; row < matrix.ports; ++row) {
    for (std::size_t term = matrix.starts[row]; term < matrix.starts[row + 1]; ++term) {
      visit(row, term);
    }
  }
}

/// A_ij, in rows that have their diagonal first and then ascending sources.
double entry_of(const Circuit& matrix, std::size_t i, std::size_t j) {
  const std::uint32_t* first = matrix.sources.data() + matrix.starts[i];
  const std::uint32_t* last = matrix.sources.data() + matrix.starts[i + 1];
  if (first != last && *first == i && i != j) ++first;
  const std::uint32_t* found = i == j ? first : std::lower_bound(first, last, j);
  if (found == last || *found != j) return 0;
  return matrix.weights[static_cast<std::size_t>(found - matrix.sources.data())];
}

/// The links that go both ways, each with `combine(A_ij, A_ji)` as its weight.
template <typename Combine>
Circuit mutual_links(const Circuit& matrix, const Combine& combine) {
  Circuit mutual{.ports = matrix.ports};
  for (std::size_t i = 0; i < matrix.ports; ++i) {
    for (std::size_t term = matrix.starts[i]; term < matrix.starts[i + 1]; ++term) {
      const double back = entry_of(matrix, matrix.sources[term], i);
      if (back > 0 && matrix.weights[term] > 0) {
        mutual.add_term(matrix.sources[term], combine(matrix.weights[term], back));
      }
    }
    mutual.end_row();
  }
  return mutual;
}

/// The u that has the wanted differences along a spanning forest.
std::vector<double> fit_on_forest(const Circuit& differences) {
  std::vector<double> u(differences.ports);
  std::vector<bool> reached(differences.ports);
  std::vector<std::uint32_t> queue;
  for (std::size_t root = 0, next = 0; root < differences.ports; ++root) {
    if (!reached[root]) queue.push_back(static_cast<std::uint32_t>(root));
    for (reached[root] = true; next < queue.size(); ++next) {
      const std::size_t i = queue[next];
      for (std::size_t term = differences.starts[i]; term < differences.starts[i + 1]; ++term) {
        const std::uint32_t j = differences.sources[term];
        if (reached[j]) continue;
        reached[j] = true;
        u[j] = u[i] - differences.weights[term];
        queue.push_back(j);
      }
    }
  }
  return u;
}

}  // namespace

std::vector<double> balancing_logs(const Circuit& matrix, Pacer& pacer) {
  const Circuit differences = mutual_links(
      matrix, [](double there, double back) { return (std::log(there) - std::log(back)) / 2; });
  std::vector<double> u = fit_on_forest(differences);
  // Least squares over all links asks for a solution with the network's Laplacian.
  std::vector<double> residual(u.size());
  for_each_term(differences, [&](std::size_t i, std::size_t term) {
    residual[i] += differences.weights[term] - (u[i] - u[differences.sources[term]]);
  });
  const auto laplacian = [&](const std::vector<double>& input, std::vector<double>& output) {
    pacer.poll(differences.work());
    std::fill(output.begin(), output.end(), 0);
    for_each_term(differences, [&](std::size_t i, std::size_t term) {
      output[i] += input[i] - input[differences.sources[term]];
    });
  };
  std::size_t budget = bracket_limit(2 * differences.work());
  conjugate_gradients(laplacian, u, residual, 1e-6, budget);
  return u;
}

void narrow_by_balancing(const Circuit& matrix, const Goal& goal, SpectralRadius& root,
                         Pacer& pacer) {
  const auto geometric_mean = [](double one, double other) {
    return std::sqrt(one) * std::sqrt(other);
  };
  Circuit mean = mutual_links(matrix, geometric_mean);
  const double mean_scale = normalise(mean);
  if (mean_scale == 0) return;
  const std::vector<double> u = balancing_logs(matrix, pacer);
  Circuit balanced = matrix;
  double excess = 1;  // Infinite if a link goes one way only.
  for_each_term(matrix, [&](std::size_t i, std::size_t term) {
    const std::size_t j = matrix.sources[term];
    balanced.weights[term] *= std::exp(u[j] - u[i]);
    const double both_ways = geometric_mean(matrix.weights[term], entry_of(matrix, j, i));
    excess = std::max(excess, balanced.weights[term] / both_ways);
  });
  if (excess < 1.001) {
    const SpectralRadius near =
        scaled(symmetric_root(mean, goal.over(mean_scale), pacer), mean_scale);
    learn(root, {near.value, near.converged && excess < 1 + 1e-8, near.lower, near.upper * excess});
    return;
  }
  narrow(root, mean_scale * lanczos_radius(mean, pacer).value, 1);
  mean = {};
  // Balancing that leaves the sum of the weights as large has done no good.
  if (!(sum_of(balanced.weights) < 0.9999 * sum_of(matrix.weights))) return;
  const double scale = normalise(balanced);
  learn(root, scaled(irreducible_root(balanced, goal.over(scale), pacer), scale));
}

}  // namespace transnn::radius
