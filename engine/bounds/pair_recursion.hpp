#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "base/work.hpp"
#include "bounds/pair_network.hpp"

namespace transnn::bounds {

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

/// A value of each of two states. Every 64-bit processor computes both with one instruction, and
/// the links are read once, so two states take little longer than one.
using Twin [[gnu::vector_size(16)]] = double;

/// Takes states one step on. It holds the room that they share.
class PairRecursion {
 public:
  /// Every state must be advanced once after each move of the network.
  void advance(const PairNetwork& network, std::span<PairState* const> states, Pacer& pacer);

  struct alignas(32) Partner {  // It lies within one cache line.
    Twin p;
    Twin stays;  ///< h(w_ii, q_i).
  };

 private:
  void follow_arcs(const PairNetwork& network, PairState& state);
  /// The two may be one and the same.
  void advance_two(const PairNetwork& network, PairState& one, PairState& other);

  std::vector<Partner> partners_;
  std::vector<double> next_;
  std::vector<double> other_next_;
};

}  // namespace transnn::bounds
