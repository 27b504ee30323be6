#pragma once

#include <cstddef>
#include <vector>

#include "base/work.hpp"

namespace transnn::open_loop {

/// The entries of a matrix, row after row. Rows of one length stand together, which lets the
/// processor foresee where each ends.
struct SparseRows {
  std::vector<Node> nodes{};  ///< Whose row each is.
  std::vector<std::size_t> starts{};
  std::vector<Node> others{};
  std::vector<double> weights{};

  /// Calls `visit(other node, weight)` for each entry of a row.
  template <typename Visit>
  void each(std::size_t row, const Visit& visit) const {
    for (std::size_t at = starts[row], end = starts[row + 1]; at < end; ++at) {
      visit(others[at], weights[at]);
    }
  }
};

/// W(k), self-loops included, by rows and by columns: a sweep in either direction then only
/// gathers, and its sums do not depend on the threads.
struct StepMatrix {
  SparseRows into{};
  SparseRows out_of{};

  std::size_t work() const { return into.starts.size() + into.others.size(); }
};

/// A model's matrices, laid out for many sweeps.
class Dynamics : public ByStep<StepMatrix> {
 public:
  Dynamics(const Model& model, const Monitor& monitor);

  /// T.
  std::size_t steps() const { return steps_; }

 private:
  std::size_t steps_;
};

/// What `Dynamics` takes.
double dynamics_bytes(const Model& model);

/// The mean of `StepMatrix::work` over the model's steps.
double mean_step_work(const Model& model);

}  // namespace transnn::open_loop
