#pragma once

#include <span>
#include <vector>

#include "bounds/pair_network.hpp"

namespace transnn {

/// Upper bounds at one step.
struct PairState {
  /// p_i = 1 - q_i, on P(i is infected).
  std::vector<double> p{};
  /// c_ij = 1 - m_ij, on P(j is infected | i is healthy), for each arc j -> i.
  std::vector<double> c{};
};

/// Nodes that are infected independently, with these probabilities.
PairState independent_state(const Arcs& arcs, std::vector<double> p);

/// How many rows of p a pass may remember even where few are kept: 64 MB, or 32 rows.
inline std::size_t remembered_rows(const Model& model) {
  return std::max<std::size_t>(32,
                               (std::size_t{1} << 23) / std::max<std::size_t>(model.nodes(), 1));
}

/// Takes states one step on. It holds the room that they share.
class PairRecursion {
 public:
  /// Every state must be advanced once after each move of the network.
  void advance(const PairNetwork& network, PairState& state);

  struct Partner {
    double p;
    double stays;  ///< h(w_ii, q_i).
  };

 private:
  void follow_arcs(const PairNetwork& network, PairState& state);

  std::vector<Partner> partners_;
  std::vector<double> next_;
};

}  // namespace transnn
