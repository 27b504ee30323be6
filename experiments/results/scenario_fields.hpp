#pragma once

#include "results/fields.hpp"

// Measures and scenarios in summary.json. A sweep stores them by place, so members go last.
namespace transnn {

template <typename Visit>
void fields(OrderChoice& choice, Visit& visit) {
  visit("winner", choice.winner);
  visit("no_search_reason", choice.no_search_reason);
  visit("no_floor_reason", choice.no_floor_reason);
  visit("trajectories", choice.trajectories);
  visit("cost", choice.cost);
  visit("averted", choice.averted);
  visit("over_degree", choice.over_degree);
  visit("over_random", choice.over_random);
}

template <typename Visit>
void fields(BestOrder& best, Visit& visit) {
  visit("nodes", best.nodes);
  visit("choice", best.choice);
  visit("floor", best.floor);
}

template <typename Visit>
void fields(MeasureFigures& measure, Visit& visit) {
  visit("covered", measure.covered);
  visit("days", measure.days);
  visit("fired", measure.fired);
  visit("budget", measure.budget);
  std::optional<Estimate> floor;
  if (!std::isnan(measure.floor.value)) floor = measure.floor;
  visit.optional("floor", floor);
  if (Visit::reads) measure.floor = floor.value_or(no_estimate);
  visit.optional("choice", measure.choice);
}

template <typename Visit>
void fields(ScenarioFigures& scenario, Visit& visit) {
  visit("attack", scenario.attack);
  visit("take_off", scenario.take_off);
  visit("peak_height", scenario.peak_height);
  visit("averted", scenario.averted);
  visit("approximate_averted", scenario.approximate_averted);
  visit("infections", scenario.infections);
  visit("over_capacity", scenario.over_capacity);
  visit("measures", scenario.measures);
  visit("ties", scenario.ties);
}

/// A list that is left out where it is empty.
template <typename List, typename Visit>
void list_field(std::string_view name, List& list, Visit& visit) {
  if (Visit::reads || !list.empty()) visit.later(name, list);
}

}  // namespace transnn
