#include "results/outcomes.hpp"

#include <algorithm>

#include "methods/policies.hpp"
#include "results/scenario_fields.hpp"
#include "results/scenario_forms.hpp"

namespace transnn {

// Stored by place, so members may only be appended.
template <typename Visit>
void fields(SweepRow& row, Visit& visit) {
  for (double* number :
       {&row.prevalence, &row.interval.lower, &row.interval.upper, &row.exact, &row.extinct,
        &row.spectral_radius, &row.radius_bracket.lower, &row.radius_bracket.upper,
        &row.pair_radius, &row.max_gap, &row.mean_gap, &row.gap_closed, &row.p_value}) {
    visit("a number", *number);
  }
  for (Estimate* estimate :
       {&row.floor, &row.take_off, &row.attack, &row.peak_height, &row.peak_step}) {
    visit("an estimate", *estimate);
  }
  visit("bounds", row.bounds);
  visit("guaranteed", row.guaranteed);
  visit("verdict", row.verdict);
  visit("nodes", row.nodes);
  visit("trajectories", row.trajectories);
  visit("costs", row.costs);
  approximate_fields(row.approximate_floor, visit);
  visit.later("still_running", row.still_running);
  visit.later("scenarios", row.scenarios);
  visit.later("offspring", row.offspring);
  for (Estimate* estimate :
       {&row.take_off_attack, &row.reproduction_number, &row.generation_time, &row.given}) {
    visit.later("an estimate", *estimate);
  }
  visit.later("given_trajectories", row.given_trajectories);
  visit.later("log_likelihood", row.log_likelihood);
  visit.later("effective_trajectories", row.effective_trajectories);
}

namespace program {

template <typename Visit>
void fields(PointOutcome& outcome, Visit& visit) {
  visit("row", outcome.row);
  visit("checks", outcome.checks);
  visit("column_groups", outcome.column_groups);
  visit("p_value", outcome.p_value);
  visit("confidence", outcome.confidence);
  visit("sampling_seconds", outcome.sampling_seconds);
  visit("node_steps", outcome.node_steps);
  visit.later("absent_bounds", outcome.absent_bounds);
  visit.later("solve_seconds", outcome.solve_seconds);
}

namespace {

SweepRow row_of_point(const Result& result) {
  const Epidemic& epidemic = result.epidemic();
  const StepSummary& last = epidemic.steps.back();
  SweepRow row{.prevalence = last.prevalence,
               .interval = last.interval,
               .extinct = last.extinct,
               .pair_radius = result.pair_radius,
               .guaranteed = false,
               .verdict = result.verdict,
               .nodes = result.network.nodes,
               .trajectories = result.trajectories};
  if (!result.exact_prevalence.empty()) row.exact = result.exact_prevalence.back();
  for (const auto& [name, bound] : epidemic.bounds) row.bounds.push_back({name, bound.mean.back()});
  if (const Finding* transnn = find_named(result.checks, "transnn_bound")) {
    row.max_gap = transnn->gaps.value().max_gap;
    row.mean_gap = transnn->gaps.value().mean_gap;
    row.guaranteed = transnn->guaranteed;
  }
  if (const Finding* pair = find_named(result.checks, "pair_bound")) {
    row.gap_closed = pair->gaps.value().gap_closed;
  }
  if (const auto& radius = result.radius) {
    row.spectral_radius = radius->value;
    row.radius_bracket = {radius->lower, radius->upper};
  }
  const OutbreakFigures& outbreak = result.outbreak.value();
  row.offspring = result.offspring.value_or(row.offspring);
  row.scenarios = result.scenarios;
  row.take_off = outbreak.take_off;
  row.still_running = outbreak.still_running;
  row.attack = outbreak.attack.value_or(row.attack);
  row.peak_height = outbreak.peak_height.value_or(row.peak_height);
  row.peak_step = outbreak.peak_step.value_or(row.peak_step);
  row.take_off_attack = outbreak.take_off_attack.value_or(no_estimate);
  row.reproduction_number = outbreak.reproduction_number.value_or(no_estimate);
  row.generation_time = outbreak.generation_time.value_or(no_estimate);
  if (const auto& comparison = result.comparison) {
    for (const PolicyResult& policy : comparison->policies) {
      row.costs.push_back({policy.policy, policy});
    }
    if (const auto& floor = comparison->floor) {
      row.floor = floor->sampled;
      row.approximate_floor = floor->approximate;
    }
  }
  return row;
}

void add_check(Finding& total, const Finding& check, std::size_t point, double points,
               double confidence) {
  const bool is_first = !total.across;
  AcrossPoints& across = is_first ? total.across.emplace() : *total.across;
  const double adjusted = std::min(1.0, check.p_value * points);
  ++across.points;
  if (check.verdict == Verdict::violated) {
    ++across.violated_points;
    if (adjusted < 1 - confidence) total.verdict = Verdict::violated;
  }
  if (!check.guaranteed) {
    total.guaranteed = false;
    total.reason = check.reason;
  }
  if (is_first || check.p_value < across.least_p_value) {
    total.p_value = adjusted;
    total.worst = check.worst;
    across.least_p_value = check.p_value;
    across.worst_point = point;
  }
  if (check.across && check.across->max_gap > across.max_gap) {
    across.max_gap = check.across->max_gap;
    across.loosest_point = point;
  }
}

void add_new(std::vector<std::string>& names, const std::string& name) {
  if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
}

std::string with_recordings(PointOutcome outcome, const Result& result) {
  std::vector<std::string>& groups = outcome.column_groups;
  if (row_of(result.process).immunity || result.recordings.final_sizes) {
    groups.emplace_back(size_columns);
  }
  if (result.recordings.transmissions) groups.emplace_back(transmission_columns);
  if (result.given) {
    groups.emplace_back(given_columns);
    outcome.row.given = result.given->probability;
    outcome.row.given_trajectories = result.given->trajectories;
  }
  if (result.given && result.sightings && result.sightings->has_observations()) {
    groups.emplace_back(likelihood_columns);
    outcome.row.log_likelihood = result.given->log_likelihood;
    outcome.row.effective_trajectories = std::floor(result.given->effective);
  }
  return packed_outcome(std::move(outcome));
}

}  // namespace

std::string packed_outcome(PointOutcome outcome) {
  for (Named<Finding>& entry : outcome.checks) {
    Finding& check = entry.value;
    if (check.gaps) check.across = AcrossPoints{.max_gap = check.gaps->max_gap};
    check.gaps.reset();
    check.comparisons.reset();
  }
  std::string bytes = pack_value(to_value(outcome, true));
  bytes.shrink_to_fit();
  return bytes;
}

std::string point_outcome(const Result& result) {
  PointOutcome outcome{.row = row_of_point(result),
                       .checks = all_checks(result),
                       .p_value = result.p_value,
                       .confidence = result.confidence,
                       .sampling_seconds = result.timing.sampling_seconds,
                       .node_steps = result.node_steps};
  for (const auto& check : shown_checks(result, outcome.checks)) {
    outcome.row.p_value = std::min(outcome.row.p_value, check.value.p_value);
  }
  outcome.absent_bounds = result.absent_bounds;
  const Comparison none;
  for (const PolicyResult& policy : (result.comparison ? *result.comparison : none).policies) {
    if (row_of_result(policy).solve == nullptr) continue;
    outcome.solve_seconds.push_back({policy.policy, policy.solve_seconds});
  }
  outcome.column_groups.emplace_back(later_columns);
  if (row_of(result.process).immunity) outcome.column_groups.emplace_back(immunity_columns);
  return with_recordings(std::move(outcome), result);
}

std::string unmet_outcome(const Result& outline) {
  return with_recordings(
      {.row = {.nodes = outline.network.nodes, .trajectories = outline.trajectories},
       .confidence = outline.confidence,
       .node_steps = outline.node_steps},
      outline);
}

void add_outcome(SweepResult& sweep, std::string_view outcome, std::size_t points) {
  auto point = from_value<PointOutcome>(unpack_value(outcome));
  const auto count = static_cast<double>(points);
  for (const auto& [name, check] : point.checks) {
    Finding& total = entry_named(sweep.checks, name);
    add_check(total, check, sweep.table.size() + 1, count, point.confidence);
    if (check.p_value * count < 1 - point.confidence && is_shown(sweep, name, check)) {
      sweep.verdict = Verdict::violated;
    }
  }
  // Bonferroni once more, over the points' own judgements.
  sweep.p_value = std::fmin(sweep.p_value, std::min(1.0, point.p_value * count));
  sweep.failed = sweep.failed || point.p_value * count < 1 - point.confidence;
  sweep.confidence = std::min(point.confidence, sweep.table.empty() ? 1 : sweep.confidence);
  sweep.trajectories += point.row.trajectories;
  sweep.node_steps += point.node_steps;
  if (sweep.absent_bounds.empty()) sweep.absent_bounds = point.absent_bounds;
  sweep.timing.sampling_seconds += point.sampling_seconds;
  for (const auto& [policy, seconds] : point.solve_seconds) {
    std::vector<double>& by_point = entry_named(sweep.timing.solve_seconds, policy);
    by_point.resize(points, not_computed);
    by_point.at(sweep.table.size()) = seconds;
  }
  for (const auto& cost : point.row.costs) add_new(sweep.policies, cost.name);
  for (const std::string& group : point.column_groups) add_new(sweep.column_groups, group);
  note_scenario_columns(sweep, point.row.scenarios);
  sweep.table.push_back(std::move(point.row));
}

}  // namespace program
}  // namespace transnn
