#include "exact/tables/phases.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

namespace transnn::exact {
namespace {

bool entering_triggers(const Model& model, State state) {
  return std::ranges::any_of(model.measures, [state](const Measure& measure) {
    const auto* own = std::get_if<OnEntering>(&measure.when);
    const auto* contact = std::get_if<OnContactEntering>(&measure.when);
    return (own != nullptr && own->state == state) ||
           (contact != nullptr && contact->state == state);
  });
}

/// P(L = age + 1 | L > age) for each age. The tails are summed from the far end, which keeps the
/// small ones accurate.
std::vector<double> hazards_by_age(std::vector<double> chances) {
  constexpr double rounding = 1e-12;
  double tail = 1 - std::accumulate(chances.begin(), chances.end(), 0.0);
  if (tail < rounding) tail = 0;
  for (std::size_t age = chances.size(); age-- > 0;) {
    tail += chances[age];
    chances[age] = tail > 0 ? chances[age] / tail : 1;
  }
  return chances;
}

}  // namespace

Phases phases_of(const Model& model, const StateTable& table) {
  const bool counts_cases = row_of(model.process).immunity;
  Phases phases;
  std::map<std::tuple<State, std::size_t, bool>, std::size_t> known;
  const auto phase_of = [&](State state, std::size_t age, bool was_case) {
    const auto [place, is_new] = known.try_emplace({state, age, was_case}, known.size());
    if (is_new) phases.all.push_back({state, age, was_case});
    return place->second;
  };
  const auto moves_of = [&](const std::vector<Branch>& branches, bool was_case) {
    PhaseMoves moves;
    for (const auto [state, chance] : branches) {
      if (chance > 0) moves.push_back({phase_of(state, 0, was_case), chance});
    }
    return moves;
  };
  phases.susceptible = phase_of(find_state(table, "S").value(), 0, false);
  phases.first_case = moves_of(first_states(model, table), counts_cases);
  if (!model.initial.immune.empty()) {
    phases.immune = phase_of(find_state(table, "R").value(), 0, false);
  }
  std::vector<std::vector<double>> hazards;
  for (const StateRow& row : table) hazards.push_back(hazards_by_age(row.period.chances));
  for (std::size_t index = 0; index < phases.all.size(); ++index) {
    Phase phase = phases.all[index];
    const StateRow& row = table[phase.state];
    const std::vector<double>& by_age = hazards[phase.state];
    const std::size_t oldest = std::max<std::size_t>(std::min(by_age.size(), model.steps),
                                                     entering_triggers(model, phase.state) ? 1 : 0);
    phase.hazard = phase.age < by_age.size() ? by_age[phase.age] : 0;
    phase.older = phase.hazard == 1
                      ? index
                      : phase_of(phase.state, std::min(phase.age + 1, oldest), phase.was_case);
    phase.caught = moves_of(row.caught, counts_cases);
    phase.next = moves_of(row.next, phase.was_case);
    phases.all[index] = std::move(phase);
  }
  return phases;
}

}  // namespace transnn::exact
