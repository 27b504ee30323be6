// The transition of Prop. 1, and the start:
//
//   rho_i(x, u) = 1 - prod_j (1 - beta^u_i w_ij x_j)
//   P(X(0) = x) = prod_i p_i^x_i (1 - p_i)^(1 - x_i), or uniform where a count is fixed.
//
// The product over j is tabulated for each half of the nodes, so rho_i takes two look-ups.

#include "exact/transition.hpp"

#include <algorithm>
#include <bit>
#include <span>

#include "base/work.hpp"

namespace transnn::exact {
namespace {

std::vector<Bits> shuffle_table(std::span<const Node> places) {
  std::vector<Bits> table(std::size_t{1} << places.size());
  for (std::size_t word = 1; word < table.size(); ++word) {
    const auto bit = static_cast<std::size_t>(std::countr_zero(word));
    table[word] = table[word & (word - 1)] | Bits{1} << places[bit];
  }
  return table;
}

/// A row for each subset of the bits [first, last), from a row of attempts for each bit.
std::vector<Chance> chance_table(const Table<double>& attempts, std::size_t first,
                                 std::size_t last) {
  const std::size_t columns = attempts.columns;
  const std::size_t words = std::size_t{1} << (last - first);
  std::vector<Chance> table(words * columns);
  for (std::size_t word = 1; word < words; ++word) {
    const std::size_t bit = first + static_cast<std::size_t>(std::countr_zero(word));
    for (std::size_t column = 0; column < columns; ++column) {
      Chance chance = table[(word & (word - 1)) * columns + column];
      chance.add(attempts(bit, column));
      table[word * columns + column] = chance;
    }
  }
  return table;
}

std::vector<Node> top_first(const std::vector<Node>& nodes) {
  return {nodes.rbegin(), nodes.rend()};
}

std::vector<Node> inverse(const std::vector<Node>& places) {
  std::vector<Node> result(places.size());
  for (Node bit = 0; bit < places.size(); ++bit) result[places[bit]] = bit;
  return result;
}

}  // namespace

BitShuffle::BitShuffle(const std::vector<Node>& places)
    : low_bits_(places.size() / 2),
      low_(shuffle_table(std::span(places).first(low_bits_))),
      high_(shuffle_table(std::span(places).subspan(low_bits_))) {}

Transition::Transition(const Model& model, std::size_t step, const Control& control)
    : snapshot(model.snapshot_at(step)),
      order(choose_order(model.nodes(), snapshot)),
      state_of_rank(top_first(order.read)),
      state_of_cell(top_first(order.taken)),
      cell_of_state(inverse(top_first(order.taken))),
      low_bits_(model.nodes() / 2),
      low_mask_((std::size_t{1} << low_bits_) - 1),
      shielded_(model.nodes()) {
  const std::vector<Node> rank_bit = inverse(top_first(order.read));
  Table<double> attempts(nodes(), 2 * nodes());
  const Table<double> w = weight_matrix(model, snapshot);
  for (std::size_t level = 0; level < nodes(); ++level) {
    const Node node = order.taken[level];
    for (Node source = 0; source < nodes(); ++source) {
      attempts(rank_bit[source], 2 * level) = w(node, source);
      attempts(rank_bit[source], 2 * level + 1) = control.beta_of(node) * w(node, source);
    }
    if (!model.reinfection) shielded_[level] = std::size_t{1} << rank_bit[node];
  }
  low_ = chance_table(attempts, 0, low_bits_);
  high_ = chance_table(attempts, low_bits_, nodes());
}

std::vector<double> initial_law(const Initial& initial, const Monitor& monitor) {
  std::vector<double> law = zeros<double>(std::size_t{1} << initial.probability.size(), monitor);
  if (initial.count) {
    std::size_t candidates = 0;
    for (const Node node : initial.candidates()) candidates |= std::size_t{1} << node;
    for (std::size_t state = 0; state < law.size(); ++state) {
      const bool has_count = static_cast<std::size_t>(std::popcount(state)) == *initial.count;
      law[state] = has_count && (state & ~candidates) == 0 ? 1 : 0;
    }
    const auto starts = static_cast<double>(std::count(law.begin(), law.end(), 1.0));
    for (double& mass : law) mass *= law_scale / starts;
    return law;
  }
  law[0] = law_scale;
  std::size_t known = 1;
  for (const double probability : initial.probability) {
    for (std::size_t state = 0; state < known; ++state) {
      law[known + state] = law[state] * probability;
      law[state] *= 1 - probability;
    }
    known *= 2;
  }
  return law;
}

}  // namespace transnn::exact
