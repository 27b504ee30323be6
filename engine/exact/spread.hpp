#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "exact/kernels.hpp"
#include "exact/transition.hpp"

namespace transnn::exact {

/// A state that can occur, with its probability and the action taken in it.
struct Occupied {
  Bits rank = 0;
  Bits action = 0;  ///< It is spelled as a cell.
  double mass = 0;
};

/// Turns states into the law of their successors, in O(2^n) memory. It serves one thread.
class Spreader {
 public:
  /// `on_progress` is told now and then how many more states are done.
  Spreader(std::size_t nodes, std::function<void(std::size_t)> on_progress);

  /// The sum over `states`, which are sorted by rank and get reordered, of their mass times the law
  /// of the next state, by cell. It lasts until the next call.
  const double* spread(const Transition& transition, std::span<Occupied> states);

 private:
  /// The law of the nodes from `level` on.
  double* tensor(std::size_t level) {
    return tensors_.data() + (std::size_t{1} << (nodes_ - level));
  }
  void descend(std::size_t level, std::span<Occupied> states);
  bool worth_sharing(std::size_t level, std::span<const Occupied> states) const;
  void add_branch(std::size_t level, std::span<Occupied> states, bool is_first);
  void add_directly(std::size_t level, std::span<const Occupied> states);
  void count_work(std::size_t work, std::size_t states);
  void report();

  std::size_t nodes_;
  std::function<void(std::size_t)> on_progress_;
  TensorKernels kernels_ = tensor_kernels();
  const Transition* transition_ = nullptr;
  Tensor tensors_;
  Tensor low_;
  Tensor high_;
  std::size_t unreported_work_ = 0;
  std::size_t unreported_states_ = 0;
};

/// The time of one step from all 2^n states. With `feedback`, any two states may take different
/// actions.
double spread_seconds(const NodeOrder& order, bool feedback);

}  // namespace transnn::exact
