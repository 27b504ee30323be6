// A lower bound on the least of R_k(x) = sum_j (c - v_j(k)) x_j + sum_i g_i(x) over Y <= x <= Z.
//
// Infect the nodes of Z - Y one by one, and give each node j a share a_ij of the rise in g_i. Since
// rho_i is submodular, no set of those nodes raises g_i by less than their shares. Hence
//
//   R_k(x) >= R_k(Y) + sum_{j in Z - Y} min(0, c + sum_i a_ij - v_j(k)),
//
// and the same holds for the mean shares of several orders. Early nodes get the larger shares, so
// each order begins with the nodes that are furthest short (the method of Frank and Wolfe).
//
// Under a budget, R_k is at least what it is without one at any price on every dose, less the
// budget at that price.

#include "control/floor/residual.hpp"

#include <algorithm>
#include <limits>

namespace transnn {

// g_i is the lesser of two submodular costs, and need not be submodular itself. So the shares may
// exceed what they add to either cost only, in all, by as much as that cost exceeded g_i at Y.
inline double Residual::Margin::take(double weight, double beta) {
  const double plain = room.plain * weight;
  const double dosed = room.dosed * beta * weight;
  const double share = std::min(plain + plain_slack, dosed + dosed_slack);
  room = {room.plain - plain, room.dosed - dosed};
  plain_slack -= std::max(0.0, share - plain);
  dosed_slack -= std::max(0.0, share - dosed);
  return share;
}

Residual::Residual(const Model& model, const Control& control)
    : control_(&control),
      y_(model, control),
      z_(y_),
      choice_(control),
      choice_at_z_(control),
      at_y_(model.nodes()),
      surplus_(model.nodes()) {}

void Residual::set_state(std::span<const Node> infected, ThreatenedNodes& x,
                         DoseChoice& choice) const {
  x.set(*out_of_, infected);
  choice.clear();
  for (const Node i : x.threatened()) choice.add(i, next_v_[i] * x.escape(i).risk_averted());
}

void Residual::pose(const StepLinks& out_of, std::span<const Node> y, std::span<const Node> z,
                    std::span<const double> next_v) {
  out_of_ = &out_of;
  lowest_ = y;
  highest_ = z;
  next_v_ = next_v;
  set_state(y, y_, choice_);
}

double Residual::all_dosed(std::span<const Node> infected, const ThreatenedNodes& x,
                           std::span<const double> v) const {
  double sum = 0;
  for (const Node j : infected) sum += control_->cost_of(j) - v[j];
  for (const Node i : x.threatened()) sum += next_v_[i] * (1 - x.escape(i).dosed);
  return sum;
}

double Residual::at_y(std::span<const double> v) {
  return all_dosed(lowest_, y_, v) + choice_.least();
}

void Residual::set_margins(double dose_price) {
  for (Node i = 0; i < at_y_.size(); ++i) {
    const Escape escape = y_.escape(i);
    const double v = next_v_[i];
    const double gain = v * escape.risk_averted() - control_->dose_cost_of(i) - dose_price;
    at_y_[i] = {{v * escape.plain, v * escape.dosed}, std::max(0.0, gain), std::max(0.0, -gain)};
  }
}

template <typename Take>
double Residual::share_of(Node j, const Take& take) {
  double share = take(margins_[j], out_of_->self_loops[j], control_->beta_of(j));
  for (const auto& [i, w] : out_of_->of(j)) share += take(margins_[i], w, control_->beta_of(i));
  return share;
}

// The bound is at most that at Y and that at Z, and each of the two is highest at its own shadow
// price. So the price is sought between those, where the two are equal.
void Residual::set_dose_price(std::span<const double> v) {
  set_state(highest_, z_, choice_at_z_);
  const double lead_of_y = all_dosed(lowest_, y_, v) - all_dosed(highest_, z_, v);
  double towards_z = choice_at_z_.shadow_price();
  for (int halving = 0; halving < 8; ++halving) {
    const double price = (dose_price_ + towards_z) / 2;
    const bool is_y_higher = lead_of_y + choice_.least_at(price) > choice_at_z_.least_at(price);
    (is_y_higher ? dose_price_ : towards_z) = price;
  }
}

double Residual::shortfall(std::span<const double> v) {
  queue_.clear();
  for (const Node j : highest_) {
    if (!y_.is_infected(j)) queue_.emplace_back(0, j);
  }
  const double shadow_price = dose_price_ = choice_.shadow_price();
  if (queue_.empty()) return 0;
  const bool is_scarce = is_rationed(*control_, at_y_.size());
  if (is_scarce) set_dose_price(v);
  const double unspent = dose_price_ == shadow_price
                             ? 0
                             : std::max(0.0, choice_.least() - choice_.least_at(dose_price_));
  // Under a budget Z holds most nodes, and splits gain more than orders do.
  const int most_orders = is_scarce ? 3 : 8;
  set_margins(dose_price_);
  const auto take = [](Margin& margin, double w, double beta) { return margin.take(w, beta); };
  double least = std::numeric_limits<double>::infinity();
  for (int orders = 1; orders <= most_orders && least > 0; ++orders) {
    if (orders > 1) std::ranges::sort(queue_);
    margins_ = at_y_;
    double shortfall = 0;
    for (auto& [rank, j] : queue_) {
      const double surplus = control_->cost_of(j) + share_of(j, take) - v[j];
      surplus_[j] = (surplus_[j] * (orders - 1) + surplus) / orders;
      shortfall += std::max(0.0, -surplus_[j]);
      rank = v[j] > 0 ? surplus_[j] / v[j] : std::numeric_limits<double>::max();
    }
    least = std::min(least, shortfall);
  }
  return unspent + least;
}

std::size_t Residual::list_open(std::span<Node> open) {
  std::ranges::sort(queue_);
  std::ranges::transform(queue_, open.begin(), [](const auto& entry) { return entry.second; });
  return static_cast<std::size_t>(
      std::ranges::count_if(queue_, [](const auto& entry) { return entry.first < 0; }));
}

void Residual::add_shares(std::span<const Node> order, std::span<double> shares) {
  set_margins(choice_.shadow_price());
  margins_ = at_y_;
  std::vector<bool> is_open(order.size());
  for (const Node j : highest_) is_open[j] = !y_.is_infected(j);
  for (const Node j : order) {
    shares[j] += share_of(j, [&, keep = bool{is_open[j]}](Margin& margin, double w, double beta) {
      return keep ? margin.take(w, beta) : Margin(margin).take(w, beta);
    });
  }
}

}  // namespace transnn
