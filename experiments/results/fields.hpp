#pragma once

#include <array>

#include "methods/bounds.hpp"
#include "results/form.hpp"
#include "support/convert.hpp"

// The members of the findings under their names in summary.json. See support/convert.hpp.
namespace transnn {

inline std::array<std::string_view, 2> names_of(Verdict /*any*/) {
  return {"consistent", "violated"};
}

template <typename Visit>
void fields(Interval& interval, Visit& visit) {
  visit("lower", interval.lower);
  visit("upper", interval.upper);
}

template <typename Visit>
void fields(Estimate& estimate, Visit& visit) {
  visit("value", estimate.value);
  fields(estimate.interval, visit);
}

template <typename Visit>
void approximate_fields(Interval& interval, Visit& visit) {
  visit.later("approximate_lower", interval.lower);
  visit.later("approximate_upper", interval.upper);
}

inline std::array<std::string_view, 4> names_of(Compartment /*any*/) {
  return {"susceptible", "infected", "immune", "exposed"};
}

template <typename Visit>
void fields(ShownState& state, Visit& visit) {
  visit("name", state.name);
  visit("counts_as", state.counts_as);
}

template <typename Visit>
void fields(Offspring& offspring, Visit& visit) {
  visit("random_case", offspring.random_case);
  visit("reached_case", offspring.reached_case);
}

template <typename Visit>
void fields(DrawRange& range, Visit& visit) {
  visit("version", range.version);
  visit("first", range.first);
  visit("end", range.end);
  visit("points", range.points);
}

template <typename Visit>
void fields(CellEvidence& cell, Visit& visit) {
  visit("step", cell.step);
  visit("node", cell.node);
  visit("probability", cell.probability);
  fields(cell.interval, visit);
  visit("claimed", cell.claimed);
}

template <typename Visit>
void fields(CostEvidence& costs, Visit& visit) {
  visit("policy", costs.policy);
  visit("claimed_smaller", costs.claimed_smaller);
  visit("claimed_larger", costs.claimed_larger);
}

template <typename Visit>
void fields(Evidence& evidence, Visit& visit) {
  visit.group("node", evidence.cell);
  visit.group("policy", evidence.costs);
}

template <typename Visit>
void fields(Gaps& gaps, Visit& visit) {
  visit("decided_by", gaps.decided_by);
  visit("confirmed", gaps.confirmed);
  visit("undecided", gaps.undecided);
  visit("violated", gaps.violated);
  visit("mean_gap", gaps.mean_gap);
  visit("max_gap", gaps.max_gap);
  visit.later("loosest", gaps.loosest);
  visit.later("gap_closed", gaps.gap_closed);
}

template <typename Visit>
void fields(AcrossPoints& across, Visit& visit) {
  visit("points", across.points);
  visit("violated_points", across.violated_points);
  visit("least_p_value", across.least_p_value);
  visit("worst_point", across.worst_point);
  visit.optional("max_gap", across.max_gap);
  visit.optional("loosest_point", across.loosest_point);
}

template <typename Visit>
void fields(Finding& finding, Visit& visit) {
  visit("verdict", finding.verdict);
  visit("guaranteed", finding.guaranteed);
  visit("reason", finding.reason);
  visit("p_value", finding.p_value);
  visit("worst", finding.worst);
  visit.group("decided_by", finding.gaps);
  visit.optional("comparisons", finding.comparisons);
  visit.group("points", finding.across);
}

template <typename Visit>
void fields(NodeRisk& risk, Visit& visit) {
  visit("node", risk.node);
  fields(risk.chance, visit);
}

// An estimate with its value by the exact chain.
struct CheckedEstimate : Estimate {
  double exact = not_computed;
};

template <typename Visit>
void fields(CheckedEstimate& estimate, Visit& visit) {
  fields(static_cast<Estimate&>(estimate), visit);
  visit.later("exact", estimate.exact);
}

template <typename Visit>
void fields(Given& given, Visit& visit) {
  visit("final_size", given.final_size);
  visit("trajectories", given.trajectories);
  visit("probability", given.probability);
  visit("effective_trajectories", given.effective);
  CheckedEstimate logarithm{given.log_likelihood, given.exact_log_likelihood};
  visit("log_likelihood", logarithm);
  if (!Visit::reads) return;
  given.log_likelihood = logarithm;
  given.exact_log_likelihood = logarithm.exact;
}

template <typename Visit>
void fields(Sightings& sightings, Visit& visit) {
  visit("tests", sightings.tests);
  visit("steps", sightings.steps);
  visit("counts", sightings.counts);
  visit("last_step", sightings.last_step);
  visit("counted", sightings.counted);
  visit("particles", sightings.particles);
  visit("doubts", sightings.doubts);
  visit("hidden", sightings.hidden);
  visit("hidden_step", sightings.hidden_step);
  if (sightings.steps.size() != sightings.counts.size())
    throw program::Damaged("its counts cannot be right");
}

template <typename Visit>
void fields(RowFile& file, Visit& visit) {
  visit("rows", file.rows);
}

template <typename Visit>
void fields(Recordings& recordings, Visit& visit) {
  visit("groups", recordings.groups);
  visit("transmissions", recordings.transmissions);
  visit("final_sizes", recordings.final_sizes);
  visit("files", recordings.row_files);
}

template <typename Visit>
void fields(OutbreakFigures& outbreak, Visit& visit) {
  visit("take_off", outbreak.take_off);
  visit("take_off_size", outbreak.take_off_size);
  visit("attack", outbreak.attack);
  visit("peak_height", outbreak.peak_height);
  visit("peak_step", outbreak.peak_step);
  visit.later("take_off_cases", outbreak.take_off_cases);
  visit.later("still_running", outbreak.still_running);
  visit.later("take_off_attack", outbreak.take_off_attack);
  visit.optional("reproduction_number", outbreak.reproduction_number);
  visit.optional("generation_time", outbreak.generation_time);
  visit.later("most_at_risk", outbreak.most_at_risk);
}

template <typename Visit>
void fields(Search& search, Visit& visit) {
  visit("converged", search.converged);
  visit("cycled", search.cycled);
  visit("iterations", search.iterations);
  visit("refined", search.refined);
  visit("cost_before", search.cost_before);
  visit("cost_after", search.cost_after);
}

template <typename Visit>
void fields(PolicyCost& policy, Visit& visit) {
  visit("cost", policy.cost);
  fields(policy.interval, visit);
  visit("exact", policy.exact);
  if (visit.by_place) visit("bounds", policy.bounds);
  for (const program::BoundRow& bound : program::bound_rows()) {
    if (visit.by_place || !bound.under_schedules) continue;
    double cost = program::value_of(policy.bounds, bound.name);
    visit.later(bound.name, cost);
    if (Visit::reads && !std::isnan(cost)) policy.bounds.push_back({std::string(bound.name), cost});
  }
  visit("infections", policy.infections);
  visit("vaccinations", policy.vaccinations);
  visit.later("excess_at_most", policy.excess_at_most);
  approximate_fields(policy.approximate, visit);
  visit.later("approximate_excess", policy.approximate_excess);
  visit.later("q50", policy.q50);
  visit.later("q95", policy.q95);
  visit.later("tail_mean", policy.tail_mean);
  visit.later("over_capacity", policy.over_capacity);
  if (visit.by_place) visit.later("attack", policy.attack);
}

}  // namespace transnn
