#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <span>

#include "bounds/arcs.hpp"
#include "transnn/bounds.hpp"

// The formulas of pair_recursion.cpp and pair_bound.cpp, which explain them. `Real` is a `double`,
// or several that are computed at once.
namespace transnn::bounds {

template <typename Share, typename Real>
Real mixture(Share share, Real one, Real other) {
  return share * one + (1 - share) * other;
}

/// h(w, 1 - p): the least chance that a link of weight w was open, given that it carried no
/// infection. It is 0 for 0 / 0.
template <typename Real>
Real open_though_harmless(double weight, Real p) {
  const Real open = weight * (1 - p);
  return open / (open + ((1 - weight) + std::numeric_limits<double>::min()));
}

/// The chance that some of a node's sources infect it: 1 - A and 1 - B.
template <typename Real>
struct Pressure {
  Real if_healthy{};
  Real regardless{};
};

template <typename Real>
Pressure<Real> joined(const Pressure<Real>& one, const Pressure<Real>& other) {
  return {either(one.if_healthy, other.if_healthy), either(one.regardless, other.regardless)};
}

/// One step of a node j, which has the value `p` and is under the pressure `all`.
template <typename Real>
struct PairStep {
  double self_loop;
  Real p;
  Pressure<Real> all;
  Real next_p = mixture(self_loop, either(p, all.if_healthy), all.regardless);

  /// c_ij' of its arc to i. `others` leaves out i, and `stays` is h(w_ii, q_i).
  Real next_c(Real c, double weight, const Pressure<Real>& others, Real stays) const {
    // P(j is infected next), given that both are healthy now, i is, or j is.
    const Real given_both = others.if_healthy;
    const Real given_i = mixture(self_loop, either(c, others.if_healthy), others.regardless);
    const Real given_j = all.if_healthy;
    return mixture(stays, mixture(open_though_harmless(weight, c), given_both, given_i),
                   mixture(open_though_harmless(weight, p), given_j, next_p));
  }
};

/// Exactly m cases drawn among d nodes infect a node at most this many times as often as
/// independent ones would: m / E min(m, Binomial(d, m / d)), by Stirling's formula.
inline double dependence_factor(const Initial& initial) {
  if (initial.independent()) return 1;
  const auto count = static_cast<double>(initial.count.value_or(0));
  const double share = std::ranges::max(initial.probability);
  return 1 / (1 - std::sqrt((1 - share) / (2 * std::numbers::pi * count)));
}

/// alive(t), from r(t).
inline double chance_alive(std::span<const double> start, double dependence,
                           std::span<const double> r) {
  double any = 0;
  double sum = 0;
  for (std::size_t j = 0; j < r.size(); ++j) {
    any = either(any, start[j] * r[j]);
    sum += start[j] * r[j];
  }
  return std::min({1.0, sum, dependence * any});
}

/// A later start from everybody is never lower, so a cut can gain only by a lower `alive` than that
/// of the cut `before`. The plain recursion from an independent start counts as a cut with 1.
inline bool is_worth_a_cut(const Initial& initial, double alive, std::optional<double> before) {
  return (!before && !initial.independent()) || alive < (1 - 1e-14) * before.value_or(1);
}

/// The pair bound without a schedule, in time that follows the contacts and not the steps.
Bound pair_bound_by_contacts(const Model& model, const BoundSettings& settings,
                             const Monitor& monitor);

/// Whether that is the quicker way for this model.
bool pairs_follow_contacts(const Model& model, bool scheduled);

}  // namespace transnn::bounds
