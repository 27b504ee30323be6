#pragma once

#include <span>

#include "transnn/network.hpp"

namespace transnn {

/// Whether any of several independent attempts infects a node. Both outcomes are kept, as sums and
/// products of positive terms, so that each is accurate however small it is.
struct Chance {
  double healthy = 1;
  double infected = 0;

  void add(double attempt) {
    infected += healthy * attempt;
    healthy *= 1 - attempt;
  }
  /// `infected`, made exactly 1 where it is certain and never more.
  double probability() const { return healthy < 0.5 ? 1 - healthy : infected; }
};

/// 1 - prod_j (1 - scale w_ij p_j), for the row of one node.
inline Chance row_chance(Node node, double self_loop, std::span<const Link> links, const double* p,
                         double scale) {
  Chance chance;
  chance.add(scale * (self_loop * p[node]));
  for (const Link& link : links) chance.add(scale * (link.weight * p[link.source]));
  return chance;
}

/// By how much vaccination lowers the probability, taken from the side that does not cancel.
inline double protection(const Chance& exposed, const Chance& vaccinated) {
  return exposed.healthy < 0.5 ? vaccinated.healthy - exposed.healthy
                               : exposed.infected - vaccinated.infected;
}

/// Where linear recursions stop growing: sums of such terms stay finite, and 0 times it is 0.
inline constexpr double saturation = 1e280;

}  // namespace transnn
