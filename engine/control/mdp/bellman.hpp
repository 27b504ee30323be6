#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "control/mdp/risk.hpp"
#include "exact/kernels.hpp"
#include "exact/transition.hpp"
#include "transnn/mdp.hpp"

namespace transnn::mdp {

using exact::Bits;
using exact::Extremes;
using exact::Tensor;
using exact::Transition;

/// The largest tensor that keeps both outcomes of an action. Above it they are tried in turn, which
/// is slower but bounds the memory.
inline constexpr std::size_t most_open_cells = std::size_t{1} << 20;

/// `solve_mdp` with another such limit.
MdpSolution solve_mdp_within(const Model& model, const Control& control, std::size_t open_cells,
                             const Monitor& monitor);

/// How many threads of the calling arena minimise at once: as many as the states repay and as have
/// room for their tensors.
std::size_t count_minimisers(const Model& model);

/// Whether a budget leaves so few actions that trying them in turn is quicker than keeping them
/// open.
bool has_few_actions(std::size_t nodes, std::size_t budget);

/// The sum of a value for each bit that is set, by a table for each half of the bits.
class BitSums {
 public:
  BitSums() = default;
  BitSums(std::size_t bits, const std::function<double(std::size_t bit)>& value);
  double operator()(std::size_t set) const {
    return low_[set & (low_.size() - 1)] + high_[set >> low_bits_];
  }

 private:
  std::size_t low_bits_ = 0;
  std::vector<double> low_;
  std::vector<double> high_;
};

/// The dose for a level's node.
struct LevelDose {
  double price = 0;  ///< A little above its cost.
  /// Paying it multiplies a cell by `factor`, and then adds `offset`.
  double factor = 1;
  double offset = 0;
  /// The least and the most that the node's infection adds to V_{k+1}.
  Extremes rise{};
};

/// One step of backward induction.
struct BellmanStep {
  const Transition* transition = nullptr;
  BitSums state_cost{};
  BitSums dose_cost{};  ///< Of an action, as a cell.
  /// Absent where it cannot bind.
  std::optional<int> budget{};
  Scale scale{};
  std::size_t open_cells = 0;
  /// V_{k+1} on that scale, by cell.
  std::span<const double> next_values{};
  std::vector<LevelDose> doses{};
  /// V_k and the best actions, by state.
  std::span<double> values{};
  std::span<std::uint32_t> actions{};
};

/// Minimises over the actions of many states. It serves one thread.
class Minimiser {
 public:
  /// `on_progress` is told now and then how many more states are done.
  Minimiser(std::size_t nodes, std::function<void(std::size_t)> on_progress);

  /// Fills in the states of 2^bits ranks from `first`, which is a multiple of that. A state's
  /// result does not depend on the range that it is in.
  void solve(const BellmanStep& step, std::size_t first, std::size_t bits);

 private:
  /// The expectation of V_{k+1} over the nodes of the levels so far. The top bits of an index are
  /// the next states of the other nodes, and the bottom bits are the actions still open.
  struct Partial {
    const double* tensor = nullptr;
    std::size_t size = 0;
    Bits open = 0;         // The open levels as a cell, in the order of the bottom bits.
    Bits vaccinated = 0;   // The settled levels that vaccinate, as a cell.
    Bits priced = 0;       // The levels whose price, if they vaccinate, is in the tensor.
    bool revisit = false;  // Whether its states have a result from other actions already.
  };
  enum class Verdict { expose, vaccinate, open };

  void descend(std::size_t level, const Partial& partial, std::size_t first, std::size_t bits);
  Partial settle(std::size_t level, Partial partial, const Chance& chance, bool vaccinate);
  Partial keep_open(std::size_t level, Partial partial, const Chance& exposed,
                    const Chance& vaccinated);
  Verdict judge(std::size_t level, const Partial& partial, const Chance& exposed,
                const Chance& vaccinated, std::optional<Extremes>& rise) const;
  /// The cell of least cost among those within the budget.
  std::size_t best_cell(const Partial& partial) const;
  void close_actions(std::size_t level, Partial& partial);
  void finish(const Partial& partial, std::size_t rank);
  void report();
  double* room(std::size_t level, std::size_t size);

  std::size_t nodes_;
  std::function<void(std::size_t)> on_progress_;
  exact::TensorKernels kernels_ = exact::tensor_kernels();
  const BellmanStep* step_ = nullptr;
  std::vector<Tensor> tensors_;
  std::size_t unreported_work_ = 0;
  std::size_t unreported_states_ = 0;
};

}  // namespace transnn::mdp
