#pragma once

#include "results/fields.hpp"

// Measures and scenarios in summary.json. A sweep stores them by place, so members go last.
namespace transnn {

template <typename Visit>
void fields(MeasureFigures& measure, Visit& visit) {
  visit("covered", measure.covered);
  visit("days", measure.days);
  visit("fired", measure.fired);
  visit("budget", measure.budget);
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
