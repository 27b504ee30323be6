#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

#include "transnn/model.hpp"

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

/// The p(0) of a bound. A subnormal probability has too few digits to compute with, so it is raised
/// to the least normal one. A bound for that start holds for the true one too.
inline std::vector<double> bounding_start(const Model& model) {
  std::vector<double> start = model.initial.probability;
  for (double& p : start) p = p > 0 ? std::max(p, std::numeric_limits<double>::min()) : p;
  return start;
}

/// Where linear recursions stop growing: sums of such terms stay finite, and 0 times it is 0.
inline constexpr double saturation = 1e280;

}  // namespace transnn
