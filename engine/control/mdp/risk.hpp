// The risk-aware cost is the certainty equivalent log E exp(theta V) / theta. Like the mean it can
// be taken one independent node at a time, rises with every outcome, and moves with a constant that
// is added to all. So the minimum over the actions needs only another way to mix two outcomes.
#pragma once

#include <cmath>
#include <cstdint>
#include <utility>

#include "bounds/chance.hpp"

namespace transnn::mdp {

/// Of these two outcomes, for theta > 0. It neither overflows nor loses the digits of a tiny theta.
inline double certainty_equivalent(double theta, double healthy, double infected, Chance chance) {
  if (healthy > infected) {
    std::swap(healthy, infected);
    std::swap(chance.healthy, chance.infected);
  }
  if (chance.infected == 0) return healthy;
  const double fall = theta * (healthy - infected);
  const double less = chance.healthy * std::expm1(fall);
  return infected + (less > -0.5 ? std::log1p(less)
                                 : std::log(chance.infected + chance.healthy * std::exp(fall))) /
                        theta;
}

/// What the cells of a step's tensors hold.
struct Scale {
  enum class Kind : std::uint8_t {
    mean,         ///< V itself.
    exponential,  ///< (exp(theta V) - 1) / theta, whose plain mean is the one to take.
    logarithmic,  ///< V, where that would overflow. Each cell then takes a logarithm.
  };

  Kind kind = Kind::mean;
  double theta = 0;

  /// For values, doses included, from 0 to `most`.
  static Scale of(double theta, double most) {
    if (theta * most < 1e-17) return {};
    return {theta * most < 600 && most < 1e30 ? Kind::exponential : Kind::logarithmic, theta};
  }
  double cell_of(double value) const {
    return kind == Kind::exponential ? std::expm1(theta * value) / theta : value;
  }
  double value_of(double cell) const {
    return kind == Kind::exponential ? std::log1p(theta * cell) / theta : cell;
  }
};

}  // namespace transnn::mdp
