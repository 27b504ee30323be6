#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "control/floor/dose_choice.hpp"
#include "control/trajectory.hpp"
#include "transnn/policy.hpp"

namespace transnn {

/// R_k(x) = sum_j (c_j - v_j(k)) x_j + sum_i g_i(x), at one step, for the states x between Y
/// and Z. It is for SIS with reinfection, and serves one thread.
class Residual {
 public:
  /// `control` must outlive it.
  Residual(const Model& model, const Control& control);

  /// `next_v` is v(k+1). All must outlive the calls below, in which `v` is v(k).
  void pose(const StepLinks& out_of, std::span<const Node> y, std::span<const Node> z,
            std::span<const double> next_v);

  /// R_k(Y) without the prices' terms of mean zero: the cost of Y's infections and of its doses,
  /// each at most at what it averts.
  double cost_at_y() { return cost_of_cases(*control_, lowest_, false) + choice_.least(); }
  double at_y(std::span<const double> v);
  /// At least R_k(Y) - R_k(x), for every x.
  double shortfall(std::span<const double> v);
  /// The price that `shortfall` put on every dose.
  double dose_price() const { return dose_price_; }
  /// Writes the nodes of Z that are not in Y, those that `shortfall` found furthest short first.
  /// Returns how many were short.
  std::size_t list_open(std::span<Node> open);
  /// Infects the nodes of Z in this order of all nodes. Adds to each node's cell of `shares` what
  /// infecting it in its turn adds to sum_i g_i, or would add if it were in Z.
  void add_shares(std::span<const Node> order, std::span<double> shares);

  static constexpr double bytes_per_node = 2 * ThreatenedNodes::bytes_per_node + 128;

 private:
  /// What further infections can add to one node's g_i.
  struct Margin {
    Escape room{};           // v_i(k+1) (1 - rho_i), without and with a dose.
    double plain_slack = 0;  // By how much each action's cost is known to exceed g_i.
    double dosed_slack = 0;

    /// Infects an in-neighbour, and returns that neighbour's share.
    double take(double weight, double beta);
  };

  /// With this price on every dose, and no budget.
  void set_margins(double dose_price);
  void set_dose_price(std::span<const double> v);
  void set_state(std::span<const Node> infected, ThreatenedNodes& x, DoseChoice& choice) const;
  /// R_k(x) without its `DoseChoice`.
  double all_dosed(std::span<const Node> infected, const ThreatenedNodes& x,
                   std::span<const double> v) const;
  /// sum_i a_ij, where `take(margin of i, w_ij, beta_i)` gives a_ij.
  template <typename Take>
  double share_of(Node j, const Take& take);

  const Control* control_;
  const StepLinks* out_of_ = nullptr;
  std::span<const Node> lowest_;
  std::span<const Node> highest_;
  std::span<const double> next_v_;
  ThreatenedNodes y_;
  ThreatenedNodes z_;
  DoseChoice choice_;  // At Y.
  DoseChoice choice_at_z_;
  double dose_price_ = 0;
  std::vector<Margin> at_y_;
  std::vector<Margin> margins_;
  std::vector<double> surplus_;  // By node: c + its mean share - v_j(k).
  std::vector<std::pair<double, Node>> queue_;
};

}  // namespace transnn
