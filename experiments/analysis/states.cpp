#include "analysis/states.hpp"

namespace transnn::program {

std::vector<ShownState> shown_states(const Model& model) {
  const StateTable table = states_of(model);
  std::vector<ShownState> states;
  for (const StateRow& row : table) {
    states.push_back({row.name, compartment_of(table, static_cast<State>(states.size()))});
  }
  return states;
}

std::vector<std::vector<double>> state_shares(const Tally& tally) {
  const SumTable* counts = find_counter(tally, counters::in_states);
  if (counts == nullptr) return {};
  const double cells =
      static_cast<double>(tally.trajectories) * static_cast<double>(tally.infected.columns);
  std::vector shares(counts->columns, std::vector<double>(counts->rows));
  for (std::size_t row = 0; row < counts->rows; ++row) {
    for (std::size_t state = 0; state < counts->columns; ++state) {
      shares[state][row] = static_cast<double>((*counts)(row, state)) / cells;
    }
  }
  return shares;
}

}  // namespace transnn::program
