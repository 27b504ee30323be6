#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "bounds/krylov.hpp"
#include "transnn/bounds.hpp"

namespace transnn {
namespace {

constexpr double minus_infinity = -std::numeric_limits<double>::infinity();

/// Reading the rows in order meets each column's entries in order, so one cursor a row is enough.
bool is_symmetric(const Circuit& matrix) {
  std::vector<std::size_t> cursor(matrix.starts.begin(), matrix.starts.end() - 1);
  for (std::size_t row = 0; row < matrix.ports; ++row) {
    const bool filled = cursor[row] < matrix.starts[row + 1];
    if (filled && matrix.sources[cursor[row]] == row) ++cursor[row];
  }
  for (std::size_t row = 0; row < matrix.ports; ++row) {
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

double largest_row_sum(const Circuit& matrix) {
  double largest = 0;
  const double* weights = matrix.weights.data();
  for (std::size_t row = 0; row < matrix.ports; ++row) {
    largest = std::max(largest, std::accumulate(weights + matrix.starts[row],
                                                weights + matrix.starts[row + 1], 0.0));
  }
  return largest;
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
    if (matrix.sources[matrix.starts[row]] == row)
      diagonal[row] = matrix.weights[matrix.starts[row]];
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

/// Of a matrix that is symmetric or irreducible; 0 if it cannot exceed `floor`.
SpectralRadius block_radius(Circuit& matrix, bool symmetric, double floor, Pacer& pacer) {
  const double scale = largest_row_sum(matrix);
  if (scale <= floor) return {};
  if (matrix.ports == 1) return {scale, true};
  if (!symmetric && is_cycle(matrix)) return {cycle_radius(matrix, scale, pacer), true};
  for (double& weight : matrix.weights) weight /= scale;
  SpectralRadius radius = symmetric ? lanczos_radius(matrix, pacer) : arnoldi_radius(matrix, pacer);
  radius.value *= scale;
  return radius;
}

void include_block(SpectralRadius& radius, const SpectralRadius& block) {
  radius = {std::max(radius.value, block.value), radius.converged && block.converged};
}

SpectralRadius static_radius(const Model& model, Pacer& pacer) {
  // Taking out the smallest self-loop keeps weak links from drowning in it.
  double shift = 1;
  for_each_row(model, 0, 0, model.nodes(), [&](Node, double self_loop, std::span<const Link>) {
    shift = std::min(shift, self_loop);
  });
  Circuit matrix = step_circuit(model, shift);
  SpectralRadius radius;
  if (is_symmetric(matrix)) {
    radius = block_radius(matrix, true, 0, pacer);
  } else {
    for_each_component(matrix, [&](Circuit& block) {
      pacer.poll(block.work());
      include_block(radius, block_radius(block, is_symmetric(block), radius.value, pacer));
    });
  }
  radius.value += shift;
  return radius;
}

/// Runs a circuit whose weights and values are logarithms.
void multiply_logs(const Circuit& circuit, std::vector<double>& logs) {
  for (std::size_t row = 0; row < circuit.rows(); ++row) {
    const auto term_log = [&](std::size_t term) {
      return circuit.weights[term] + logs[circuit.sources[term]];
    };
    double largest = minus_infinity;
    for (std::size_t term = circuit.starts[row]; term < circuit.starts[row + 1]; ++term) {
      largest = std::max(largest, term_log(term));
    }
    double sum = 0;
    for (std::size_t term = circuit.starts[row]; term < circuit.starts[row + 1]; ++term) {
      const double relative = term_log(term) - largest;
      sum += relative == 0 ? 1 : std::exp(relative);
    }
    logs[circuit.ports + row] = largest + std::log(sum);
  }
}

/// Turns logarithms into plain weights, measuring each value against its entry in `logs` and the
/// outputs against the inputs times e^growth. That divides the eigenvalues by e^growth.
void balance(Circuit& circuit, const std::vector<double>& logs, double growth) {
  const std::size_t inner = circuit.inner_rows();
  for (std::size_t row = 0; row < circuit.rows(); ++row) {
    const double unit = row < inner ? logs[circuit.ports + row] : logs[row - inner] + growth;
    for (std::size_t term = circuit.starts[row]; term < circuit.starts[row + 1]; ++term) {
      circuit.weights[term] = std::exp(circuit.weights[term] + logs[circuit.sources[term]] - unit);
    }
  }
}

/// Per step, of an irreducible block of a period's product; 0 if it cannot exceed `floor`. Powers
/// are taken in logarithms, where the least and greatest growth of an entry enclose the radius
/// (Collatz and Wielandt). If those close slowly, the powers serve to scale the block for Arnoldi.
SpectralRadius period_radius(Circuit& circuit, double period, double floor, Pacer& pacer) {
  std::vector<double> logs(circuit.ports + circuit.rows());
  const double* output = logs.data() + circuit.rows();
  double most = 0;
  for (int power = 0;; ++power) {
    pacer.poll(8 * circuit.work());
    multiply_logs(circuit, logs);
    const double previous = most;
    double least = most = output[0] - logs[0];
    for (std::size_t port = 1; port < circuit.ports; ++port) {
      least = std::min(least, output[port] - logs[port]);
      most = std::max(most, output[port] - logs[port]);
    }
    if (std::exp(most / period) <= floor) return {};
    if (most - least <= 1e-12 * period) return {std::exp((least + most) / 2 / period), true};
    if (power == 300 || (power >= 6 && power % 3 == 0 && previous - most < 0.01)) break;
    // Every third power is a half step, which damps the oscillation of a periodic block.
    const double stride = power % 3 == 2 ? 0.5 : 1;
    for (std::size_t port = 0; port < circuit.ports; ++port) {
      logs[port] += stride * (output[port] - logs[port] - most);
    }
  }
  balance(circuit, logs, most);
  const SpectralRadius scaled = arnoldi_radius(circuit, pacer);
  return {std::exp((most + std::log(scaled.value)) / period), scaled.converged};
}

}  // namespace

SpectralRadius spectral_radius(const Model& model, const Monitor& monitor) {
  require_valid(model);
  Pacer pacer(monitor);
  pacer.poll(0);
  if (model.period == 1) return static_radius(model, pacer);
  SpectralRadius radius;
  const auto period = static_cast<double>(model.period);
  for_each_component(period_circuit(model), [&](Circuit& block) {
    include_block(radius, period_radius(block, period, radius.value, pacer));
  });
  return radius;
}

}  // namespace transnn
