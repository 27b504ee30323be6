// W(0), or the product W(P-1)...W(0), as a list of weighted sums.

#include "radius/circuit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/work.hpp"

namespace transnn::radius {
namespace {

/// Builds the circuit of a period, carrying each node's decay forward only when the node is used.
class PeriodBuilder {
 public:
  explicit PeriodBuilder(const Model& model)
      : model_(&model),
        circuit_{.ports = model.nodes()},
        value_(model.nodes()),
        since_(model.nodes()) {
    std::iota(value_.begin(), value_.end(), std::size_t{0});
    for (const double self_loop : model.self_loops) log_self_loop_.push_back(std::log(self_loop));
  }

  void add_snapshot(const Snapshot& snapshot, std::size_t step) {
    const std::size_t first_value = circuit_.ports + circuit_.rows();
    std::vector<Node> changed;
    for_each_listed_row(*model_, snapshot,
                        [&](Node node, double self_loop, std::span<const Link> links) {
                          add_term(node, step, std::log(self_loop));
                          for (const Link& link : links)
                            add_term(link.source, step, std::log(link.weight));
                          circuit_.end_row();
                          changed.push_back(node);
                        });
    for (std::size_t index = 0; index < changed.size(); ++index) {
      value_[changed[index]] = first_value + index;
      since_[changed[index]] = step + 1;
    }
  }

  Circuit finish(std::size_t period) {
    for (std::size_t node = 0; node < circuit_.ports; ++node) {
      add_term(node, period, 0);
      circuit_.end_row();
    }
    return std::move(circuit_);
  }

 private:
  void add_term(std::size_t node, std::size_t step, double log_weight) {
    if (step > since_[node]) {
      log_weight += static_cast<double>(step - since_[node]) * log_self_loop_[node];
    }
    if (std::isfinite(log_weight)) circuit_.add_term(value_[node], log_weight);
  }

  const Model* model_;
  Circuit circuit_;
  std::vector<std::size_t> value_;  // Each node's latest value, and the step that it belongs to.
  std::vector<std::size_t> since_;
  std::vector<double> log_self_loop_;
};

double row_value(const Circuit& circuit, std::size_t row, const double* values) {
  double sum = 0;
  for (std::size_t term = circuit.starts[row]; term < circuit.starts[row + 1]; ++term) {
    sum += circuit.weights[term] * values[circuit.sources[term]];
  }
  return sum;
}

}  // namespace

Circuit step_circuit(const Model& model, double shift) {
  Circuit circuit{.ports = model.nodes()};
  circuit.sources.reserve(step_work(model, 0));
  circuit.weights.reserve(step_work(model, 0));
  for_each_row(model, 0, 0, model.nodes(),
               [&](Node node, double self_loop, std::span<const Link> links) {
                 if (self_loop > shift) circuit.add_term(node, self_loop - shift);
                 for (const Link& link : links) {
                   if (link.weight > 0) circuit.add_term(link.source, link.weight);
                 }
                 circuit.end_row();
               });
  return circuit;
}

Circuit period_circuit(const Model& model) {
  PeriodBuilder builder(model);
  for_each_stretch(model, model.period,
                   [&](const Snapshot& snapshot, std::size_t first, std::size_t end) {
                     for (std::size_t step = first; step < end; ++step)
                       builder.add_snapshot(snapshot, step);
                   });
  return builder.finish(model.period);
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

double normalise(Circuit& matrix) {
  const double scale = largest_row_sum(matrix);
  for (double& weight : matrix.weights) weight /= scale;
  return scale;
}

void multiply(const Circuit& circuit, std::span<const double> input, std::span<double> output,
              std::vector<double>& values) {
  const std::size_t inner = circuit.inner_rows();
  const double* known = input.data();
  if (inner > 0) {
    values.resize(circuit.ports + inner);
    std::copy(input.begin(), input.end(), values.begin());
    known = values.data();
    for (std::size_t row = 0; row < inner; ++row) {
      values[circuit.ports + row] = row_value(circuit, row, known);
    }
  }
  const std::size_t work = circuit.sources.size() - circuit.starts[inner];
  for_pieces(circuit.ports, work, [&](std::size_t first, std::size_t last) {
    for (std::size_t port = first; port < last; ++port) {
      output[port] = row_value(circuit, inner + port, known);
    }
  });
}

void multiply_transposed(const Circuit& circuit, std::span<const double> input,
                         std::span<double> output, std::vector<double>& values) {
  values.assign(circuit.rows(), 0);
  values.insert(values.end(), input.begin(), input.end());
  for (std::size_t row = circuit.rows(); row-- > 0;) {
    const double value = values[circuit.ports + row];
    for (std::size_t term = circuit.starts[row]; term < circuit.starts[row + 1]; ++term) {
      values[circuit.sources[term]] += circuit.weights[term] * value;
    }
  }
  std::copy_n(values.begin(), circuit.ports, output.begin());
}

}  // namespace transnn::radius
