#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/work.hpp"
#include "transnn/model.hpp"

namespace transnn::radius {

/// A square matrix without negative entries, as a list of weighted sums. Values 0..ports-1 are the
/// input, row r computes value ports + r from earlier ones, and the last `ports` rows are the
/// output. A sparse matrix has only those; a product of many has a row for each change of a node,
/// so that its size follows the contacts.
struct Circuit {
  std::size_t ports = 0;
  std::vector<std::size_t> starts = {0};  ///< Where each row's terms begin.
  std::vector<std::uint32_t> sources{};
  std::vector<double> weights{};

  std::size_t rows() const { return starts.size() - 1; }
  /// The rows before the output.
  std::size_t inner_rows() const { return rows() - ports; }
  /// The row behind a value. An input is the same port's output of the period before.
  std::uint32_t row_of(std::size_t value) const {
    return static_cast<std::uint32_t>(value < ports ? inner_rows() + value : value - ports);
  }
  std::size_t work() const { return rows() + sources.size(); }

  void add_term(std::size_t source, double weight) {
    sources.push_back(static_cast<std::uint32_t>(source));
    weights.push_back(weight);
  }
  void end_row() { starts.push_back(sources.size()); }
};

/// W(0) - shift I, without its zeros. Each row has its diagonal first, then ascending sources.
Circuit step_circuit(const Model& model, double shift);

/// W(P-1)...W(0). Its weights are logarithms, since a long wait decays past the range of a double.
Circuit period_circuit(const Model& model);

/// The largest row sum of a circuit of one step.
double largest_row_sum(const Circuit& matrix);
/// Divides such a circuit by that sum, and returns it.
double normalise(Circuit& matrix);

/// `output` = the matrix times `input`. `values` is room for the inner rows.
void multiply(const Circuit& circuit, std::span<const double> input, std::span<double> output,
              std::vector<double>& values);

/// `output` = the transposed matrix times `input`.
void multiply_transposed(const Circuit& circuit, std::span<const double> input,
                         std::span<double> output, std::vector<double>& values);

/// Calls `visit` with the irreducible diagonal blocks, the largest first, leaving out zero blocks.
void for_each_component(const Circuit& circuit, Pacer& pacer,
                        const std::function<void(Circuit&)>& visit);

}  // namespace transnn::radius
