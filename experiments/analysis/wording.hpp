#pragma once

#include <functional>
#include <string>

#include "transnn/result.hpp"

// Phrases and figures that the terminal and the report share.
namespace transnn::program {

/// So many steps on the clock, such as " (2.5 days)". It is empty where that is not known.
std::string clock_note(double steps, std::optional<double> step_seconds);

/// Step T, as "step 4,320 (1 day)".
std::string last_step_text(const Result& result);

/// What counts as taking off, as in "the chance that <event>".
std::string take_off_event(const OutbreakFigures& figures, const Result& result);

/// The share of the epidemics that step T cuts short, as a clause. Empty where there are none.
std::string still_running_clause(const Result& result);

/// Fewer trajectories than this that meet a condition are too few to rely on.
inline constexpr std::uint64_t enough_met = 100;
/// The points of a sweep that have too few, and what to do. Empty where there are none.
std::string too_few_clause(const SweepResult& sweep);

/// A cost's figures by how far they can be trusted. Those that it lacks are not computed.
struct CostLimits {
  Interval guaranteed;
  double excess_at_most;
  Interval approximate;
  double approximate_excess;
};

/// A stored cost with no approximate interval beside its own has only approximate figures.
CostLimits limits_of(const PolicyCost& cost);
/// Likewise.
Interval approximate_interval(const FloorFigures& floor);

/// What the floor proves, and its estimate. `number` writes a cost with five digits.
std::string floor_clauses(const FloorFigures& floor,
                          const std::function<std::string(double)>& number);

}  // namespace transnn::program
