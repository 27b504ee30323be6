// The pair recursion, which docs/appendix/proofs.md proves. q_i bounds P(i healthy) from below, and
// m_ij bounds P(j healthy | i healthy). With s_i = w_ii, and products over the other nodes l:
//
//   A_j = prod_l (1 - w_jl (1 - m_jl))      A_j\i leaves out l = i
//   B_j = prod_l (1 - w_jl (1 - q_l))       B_j\i likewise
//   h(w, q) = w q / (w q + 1 - w)           [h; x, y] = h x + (1 - h) y
//
//   q_j'  = [s_j; q_j A_j, B_j]
//   m_ij' = [h(s_i, q_i); [h(w_ij, m_ij); A_j\i, [s_j; m_ij A_j\i, B_j\i]],
//                         [h(w_ij, q_j);  A_j,   q_j']]
//
// The code keeps 1 minus each of q, m, A and B, so that tiny probabilities keep their digits. A
// product then becomes `either`, and a mixture stays one.

#include "bounds/pair_recursion.hpp"

#include <algorithm>
#include <utility>

#include "base/work.hpp"
#include "bounds/pair_formulas.hpp"

namespace transnn::bounds {
namespace {

/// An array of each of the two states.
struct Twins {
  double* one;
  double* other;

  Twin operator[](std::size_t place) const { return Twin{one[place], other[place]}; }
  void set(std::size_t place, Twin value) const {
    one[place] = value[0];
    other[place] = value[1];
  }
};

/// Updates nodes one by one, with the arcs out of each.
class NodeUpdate {
 public:
  NodeUpdate(const Arcs& arcs, const PairRecursion::Partner* partners, Twins c, Twins next_c)
      : arcs_(&arcs), partners_(partners), c_(c), next_c_(next_c) {}

  /// Returns p_j'.
  Twin operator()(std::size_t j, double self_loop) {
    const PairStep<Twin> step{self_loop, partners_[j].p, gather(j)};
    for (std::size_t arc = arcs_->out.starts[j]; arc < arcs_->out.starts[j + 1]; ++arc) {
      __builtin_prefetch(partners_ + entry_ahead(arcs_->out, arc).node);
      const auto [i, back, weight] = arcs_->out.entries[arc];
      next_c_.set(arc, step.next_c(c_[arc], weight, sources_.without(back), partners_[i].stays));
    }
    return step.next_p;
  }

 private:
  Pressure<Twin> gather(std::size_t j) {
    const std::size_t first = arcs_->in.starts[j];
    return sources_.join(arcs_->in.starts[j + 1] - first, [&](std::size_t place) {
      const Neighbours::Entry& ahead = entry_ahead(arcs_->in, first + place);
      __builtin_prefetch(c_.one + ahead.index);
      __builtin_prefetch(c_.other + ahead.index);
      __builtin_prefetch(partners_ + ahead.node);
      const auto [l, arc, weight] = arcs_->in.entries[first + place];
      return Pressure<Twin>{weight * c_[arc], weight * partners_[l].p};
    });
  }

  const Arcs* arcs_;
  const PairRecursion::Partner* partners_;
  Twins c_;
  Twins next_c_;
  AllButOne<Pressure<Twin>> sources_;
};

}  // namespace

PairState independent_state(const Arcs& arcs, std::vector<double> p) {
  PairState state{.p = std::move(p)};
  state.c.reserve(arcs.size());
  for (std::size_t j = 0; j < arcs.nodes(); ++j) state.c.resize(arcs.out.starts[j + 1], state.p[j]);
  return state;
}

void PairRecursion::follow_arcs(const PairNetwork& network, PairState& state) {
  const Arcs& arcs = network.arcs();
  next_.resize(arcs.size());
  for_pieces(arcs.nodes(), arcs.work(), [&](std::size_t first, std::size_t last) {
    for (std::size_t j = first; j < last; ++j) {
      for (std::size_t arc = arcs.out.starts[j]; arc < arcs.out.starts[j + 1]; ++arc) {
        const std::uint32_t origin = network.origins()[arc];
        next_[arc] = origin == PairNetwork::new_arc ? state.p[j] : state.c[origin];
      }
    }
  });
  state.c.swap(next_);
}

void PairRecursion::advance_two(const PairNetwork& network, PairState& one, PairState& other) {
  const Arcs& arcs = network.arcs();
  const std::span<const double> self_loops = network.self_loops();
  const bool alone = &one == &other;
  const Twins p{one.p.data(), other.p.data()};
  const Twins c{one.c.data(), other.c.data()};
  const Twins next_c{next_.data(), alone ? next_.data() : other_next_.data()};
  for_pieces(arcs.nodes(), arcs.nodes(), [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) {
      partners_[i] = {p[i], open_though_harmless(self_loops[i], p[i])};
    }
  });
  for_pieces(arcs.nodes(), 2 * arcs.work(), [&](std::size_t first, std::size_t last) {
    NodeUpdate update(arcs, partners_.data(), c, next_c);
    for (std::size_t j = first; j < last; ++j) p.set(j, update(j, self_loops[j]));
  });
  one.c.swap(next_);
  if (!alone) other.c.swap(other_next_);
}

void PairRecursion::advance(const PairNetwork& network, std::span<PairState* const> states,
                            Pacer& pacer) {
  if (network.renumbers()) {
    for (PairState* state : states) follow_arcs(network, *state);
  }
  next_.resize(network.arcs().size());
  if (states.size() > 1) other_next_.resize(network.arcs().size());
  partners_.resize(network.arcs().nodes());
  for (std::size_t place = 0; place < states.size(); place += 2) {
    pacer.poll(4 * network.arcs().work());
    advance_two(network, *states[place], *states[std::min(place + 1, states.size() - 1)]);
  }
}

}  // namespace transnn::bounds
