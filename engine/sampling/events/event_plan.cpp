#include "sampling/events/event_plan.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "sampling/events/event_queue.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

/// Each node's largest chance of recovering in a step. Empty if no snapshot has a self-loop.
std::vector<double> most_recovery(const Model& model) {
  std::vector<double> most;
  std::vector<std::size_t> steps;
  for (const Snapshot& snapshot : model.snapshots) {
    for (const Link& loop : snapshot.self_loops) {
      most.resize(model.nodes());
      steps.resize(model.nodes());
      most[loop.target] = std::max(most[loop.target], 1 - loop.weight);
      steps[loop.target] += snapshot.length;
    }
  }
  for (std::size_t node = 0; node < most.size(); ++node) {
    if (steps[node] == model.period && model.calendar.days.empty()) continue;
    most[node] = std::max(most[node], 1 - model.self_loops[node]);
  }
  return most;
}

StatePlan plan_state(const Model& model, const StateTable& table, State state) {
  const StateRow& row = table[state];
  const bool has_self_loops = model.states.empty() && row.infectivity > 0;
  const auto is_open = [&table](State one) { return !table[one].caught.empty(); };
  StatePlan plan = {.caught = row.caught,
                    .next = row.next,
                    .infectivity = row.infectivity,
                    .is_ever_open = std::ranges::any_of(course_of(table, {{state}}), is_open),
                    .is_reinfected = has_self_loops && has_reinfection(model)};
  if (!row.caught.empty() || plan.is_reinfected) plan.susceptibility = row.susceptibility;
  if (has_self_loops) plan.most_leaving = most_recovery(model);
  std::span<const double> leaving =
      plan.most_leaving.empty() ? row.period.leaving : plan.most_leaving;
  if (!leaving.empty() && is_uniform(leaving)) leaving = leaving.first(1);
  for (const double chance : leaving) plan.scales.push_back(failure_scale(chance));
  if (std::vector<double> chances = row.period.chances; !chances.empty()) {
    chances.push_back(std::max(0.0, 1 - std::accumulate(chances.begin(), chances.end(), 0.0)));
    plan.lengths = make_alias_table(chances);
    plan.lasting.resize(chances.size());
    std::partial_sum(chances.rbegin(), chances.rend(), plan.lasting.rbegin());
  }
  return plan;
}

bool have_same_contacts(const Model& one, const Model& other) {
  const auto timing = [](const Model& model) {
    return std::tie(model.steps, model.period, model.calendar.day_steps, model.calendar.days);
  };
  const auto parts = [](const Snapshot& snapshot) {
    return std::tie(snapshot.step, snapshot.length, snapshot.links, snapshot.layers);
  };
  return timing(one) == timing(other) &&
         std::ranges::equal(one.snapshots, other.snapshots, {}, parts, parts);
}

void plan_factors(EventPlan& plan) {
  double most = 0;
  for (const StatePlan& state : plan.states) most = std::max(most, state.susceptibility);
  plan.links.most_factor = plan.outside.most_factor = most;
  for (const Measure& measure : plan.model.measures) {
    plan.outside.most_factor *= std::max(1.0, measure.susceptibility);
    for (const double factor : {measure.contacts, measure.susceptibility, measure.infectivity}) {
      plan.links.most_factor *= std::max(1.0, factor);
      plan.has_late_factors = plan.has_late_factors || factor != 1;
    }
  }
  const State first = plan.compartments.first_state;
  bool reopens = false;
  for (State place = 0; place < static_cast<State>(plan.states.size()); ++place) {
    const StatePlan& state = plan.states[place];
    const bool is_open = !state.caught.empty();
    if (is_open && (state.susceptibility != most || state.infectivity > 0)) {
      plan.has_late_factors = true;
    }
    reopens = reopens || (place != first && state.is_ever_open) ||
              std::ranges::count(state.caught, first, &Branch::state) > 0;
  }
  plan.is_caught_once = !reopens && !plan.has_late_factors;
}

void plan_start(EventPlan& plan, const StateTable& table) {
  const Initial& initial = plan.model.initial;
  plan.first_cases = first_states(plan.model, table);
  if (initial.count) {
    plan.candidates = initial.candidates();
  } else {
    plan.case_chances.emplace(initial.probability);
  }
  if (initial.immune.empty()) return;
  // A named process may have the user's names, and has R last.
  const auto last = static_cast<State>(table.size() - 1);
  plan.first_immune = {
      {plan.model.process == Process::table ? find_state(table, "R").value_or(last) : last}};
  plan.immune_chances.emplace(initial.immune);
}

bool are_courses_fixed(const EventPlan& plan) {
  const State first = plan.compartments.first_state;
  const auto enters_first = [first](const std::vector<Branch>& branches) {
    return std::ranges::count(branches, first, &Branch::state) > 0;
  };
  return plan.is_caught_once && plan.measures.each.empty() && !plan.states[first].has_period() &&
         !plan.states[first].caught.empty() && !enters_first(plan.first_cases) &&
         !enters_first(plan.first_immune) &&
         std::ranges::none_of(plan.states, &StatePlan::is_reinfected);
}

}  // namespace

StepFactors::StepFactors(std::span<const double> values) : values_(values) {
  const auto is_tight = [](double ceiling, std::size_t steps, double sum) {
    return ceiling * static_cast<double>(steps) <= 4 * sum;
  };
  const double most = values.empty() ? 1 : std::ranges::max(values);
  if (is_tight(most, values.size(), std::accumulate(values.begin(), values.end(), 0.0))) {
    phases_ = {{never, most}};
    return;
  }
  double sum = 0;
  for (std::uint32_t step = 0, first = 0; step < values.size(); ++step) {
    const double value = values[step];
    if (step == 0 ||
        !is_tight(std::max(phases_.back().ceiling, value), step + 1 - first, sum + value)) {
      phases_.emplace_back();
      first = step;
      sum = 0;
    }
    phases_.back() = {step + 1, std::max(phases_.back().ceiling, value)};
    sum += value;
  }
}

StepFactors::Phase StepFactors::find_phase(std::uint32_t step) const {
  const auto within = static_cast<std::uint32_t>(step % values_.size());
  const Phase& phase = *std::ranges::upper_bound(phases_, within, {}, &Phase::end);
  return {step - within + phase.end, phase.ceiling};
}

EventPlan::EventPlan(const Model& of_model, const Monitor& monitor, const EventPlan* twin)
    : model(of_model), steps(static_cast<std::uint32_t>(model.steps)), compartments(model) {
  const StateTable table = states_of(model);
  for (State state = 0; state < static_cast<State>(table.size()); ++state) {
    states.push_back(plan_state(model, table, state));
  }
  links = {twin != nullptr && have_same_contacts(model, twin->model)
               ? twin->links.contacts
               : std::make_shared<ContactPlan>(model, ContactPlan::Direction::outward, monitor),
           StepFactors(model.transmission_factor)};
  if (!model.importation.empty()) outside = {std::make_shared<ContactPlan>(model.importation)};
  measures = MeasurePlans(model, links.contacts, monitor);
  plan_factors(*this);
  plan_start(*this, table);
  has_fixed_courses = are_courses_fixed(*this);
}

History history_of(const EventPlan& plan, std::uint64_t number, std::span<const Change> changes) {
  const Compartments& compartments = plan.compartments;
  History history = {.trajectory = number, .changes = changes};
  std::uint32_t infected = 0;
  std::uint32_t step = 0;
  std::int64_t cases = compartments.is_case(compartments.first_state) *
                       static_cast<std::int64_t>(plan.model.nodes());
  // The number infected counts for the steps before the next change.
  const auto hold_until = [&](std::uint32_t next) {
    const bool is_peak = (static_cast<int>(next != step) & (infected > history.peak)) != 0;
    history.peak = is_peak ? infected : history.peak;
    history.peak_step = is_peak ? step : history.peak_step;
    history.infections += std::uint64_t{infected} * (next - step);
    step = next;
  };
  for (const Change& change : history.changes) {
    hold_until(change.step);
    infected += static_cast<std::uint32_t>(compartments.rise(change));
    cases += compartments.is_case(change.to) - compartments.is_case(change.from);
    history.final_size += change.is_first_infection ? 1U : 0U;
    history.first_cases += change.cause == Cause::first_case ? 1U : 0U;
    history.has_spread |= change.cause == Cause::infection;
  }
  hold_until(plan.steps + 1);
  history.infections -= infected;
  history.is_running = cases > 0;
  return history;
}

}  // namespace transnn::sampling
