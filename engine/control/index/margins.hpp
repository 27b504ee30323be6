#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "control/budget.hpp"
#include "control/index/pilots.hpp"

namespace transnn::index_fit {

/// What one node's infection adds to the cost of the best action within the budget,
///
///   G(x) = sum_i v_i rho_i(x, 0) - the B largest positive gains v_i (rho_i(x, 0) - rho_i(x, 1)) -
///   dose_i.
///
/// The gains at x are sorted once. An infection changes only those of its own links, which are then
/// merged into that order. It serves one thread.
class BudgetMargins {
 public:
  explicit BudgetMargins(const IndexProblem& problem);

  /// `x` and `next_v` must outlive the calls of `of`.
  void pose(const ThreatenedNodes& x, std::size_t step, std::span<const double> next_v);
  /// G(x with j infected) - G(x with j healthy)
  double of(Node j);

 private:
  static constexpr std::uint32_t unplaced = ~std::uint32_t{0};

  double gain_of(Node node, const Escape& escape) const;
  /// By how much the budget's gains rise, once the changed nodes have these.
  double rise_of_gains(Node j, std::size_t vacancies, std::span<double> gains);

  const IndexProblem* problem_;
  std::size_t budget_;
  const ThreatenedNodes* x_ = nullptr;
  const StepLinks* out_of_ = nullptr;
  std::span<const double> next_v_;
  std::vector<DoseGain> sorted_;       // As many as one infection can bring into the budget.
  std::vector<std::uint32_t> places_;  // By node, in `sorted_`.
  std::vector<Node> changed_by_;       // By place: the last node that changed its gain.
  std::vector<Escape> escapes_;
  std::vector<double> new_gains_;
};

}  // namespace transnn::index_fit
