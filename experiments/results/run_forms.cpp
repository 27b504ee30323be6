// The CSV files of a run. Programs may read a column by its place, so new ones go at the end.
#include <fmt/format.h>

#include <unordered_map>

#include "methods/bounds.hpp"
#include "methods/policies.hpp"
#include "results/grid.hpp"
#include "results/scenario_forms.hpp"

namespace transnn::program {
namespace {

namespace fs = std::filesystem;

// Adds `field_of(row, bound)` for the bounds of a group. One that was not computed has no cells.
template <typename FieldOf>
void add_bounds(Form& form, Epidemic& epidemic, BoundColumns group, FieldOf field_of) {
  for (const BoundRow& row : bounds_in(group)) {
    Bound absent;
    Bound* bound = find_named(epidemic.bounds, row.name);
    Field& field = form.add(field_of(row, bound != nullptr ? *bound : absent));
    if (bound != nullptr) continue;
    field.get = [](std::size_t /*row*/) { return not_computed; };
    field.set = nullptr;
    if (group == BoundColumns::later) field.shown = false;
  }
}

// Equal counts have equal intervals, so a loaded result keeps one for each count.
void add_cell_intervals(Form& form, const std::string& prefix, NodeCounts& counts) {
  const auto known = std::make_shared<std::unordered_map<std::uint64_t, Interval>>();
  const auto add = [&](const char* name, std::string_view meaning, double Interval::*end) {
    Field& field = form.add(derived(prefix + name, meaning, [&counts, end](std::size_t row) {
      return counts.interval(counts.count.values[row]).*end;
    }));
    field.set = [&counts, end, known](std::size_t row, double value) {
      if (row == 0) counts.interval = [known](std::uint64_t count) { return known->at(count); };
      (*known)[counts.count.values.at(row)].*end = value;
    };
  };
  add("lower", lower_meaning(IntervalKind::guaranteed), &Interval::lower);
  add("upper", upper_meaning(IntervalKind::guaranteed), &Interval::upper);
}

// clang-format off
Form nodes_form(const fs::path& folder, const Result& result, Epidemic& epidemic) {
  Grid grid(folder / "nodes.csv", !result.labels.empty(), result.kept_steps(), result.labels);
  const auto all = static_cast<double>(result.counted());
  const auto share = [all](const NodeCounts& counts) {
    return [&counts, all](std::size_t row) { return static_cast<double>(counts.count.values[row]) / all; };
  };
  const auto cells = [&](const BoundRow& row, Bound& bound) { return grid.cells(std::string(row.name), row.meaning, bound.nodes); };
  grid.add(grid.cells("infected", "in how many trajectories the node was infected", epidemic.infected.count));
  grid.add(derived("probability", "the chance of being infected (in the state I) at this step: that count divided by the trajectories", share(epidemic.infected)));
  add_cell_intervals(grid, "", epidemic.infected);
  add_bounds(grid, epidemic, BoundColumns::papers, cells);
  grid.add(grid.cells("exact", "the probability by the exact chain, where that was solved", epidemic.infected.exact));
  add_bounds(grid, epidemic, BoundColumns::tighter, cells);

  grid.showing = row_of(result.process).immunity;
  Field& ever = grid.add(derived("ever", "with immunity: the chance of having caught the disease at or before this step", share(epidemic.ever)));
  ever.set = [set = grid.cells("", "", epidemic.ever.count).set, all](std::size_t row, double value) {
    set(row, value >= 0 && value <= 1 ? std::round(value * all) : 0);
  };
  add_cell_intervals(grid, "ever_", epidemic.ever);
  add_bounds(grid, epidemic, BoundColumns::ever, cells);
  grid.add(grid.cells("ever_exact", "ever, by the exact chain", epidemic.ever.exact));
  grid.showing = true;
  add_bounds(grid, epidemic, BoundColumns::later, cells);
  return grid;
}

Form steps_form(const fs::path& folder, const Result& result, Epidemic& epidemic) {
  Form form{folder / "steps.csv", result.step_rows().rows()};
  const auto means = [&](const BoundRow& row, Bound& bound) { return series(std::string(row.name), "the mean of that bound over the nodes", bound.mean, form.rows); };
  std::vector<StepSummary>& steps = epidemic.steps;
  form.add(step_field(result.step_rows()));
  form.add(item_field("prevalence", "the mean share of the nodes that are infected", steps, &StepSummary::prevalence));
  add_interval(form, "", steps, &StepSummary::interval, IntervalKind::approximate);
  add_bounds(form, epidemic, BoundColumns::papers, means);
  form.add(item_field("extinct", "the share of trajectories with nobody infected, though some may be exposed", steps, &StepSummary::extinct));
  form.add(item_field("q05", "the 5% quantile of the share infected, over trajectories", steps, &StepSummary::q05));
  form.add(item_field("q50", "its median", steps, &StepSummary::q50));
  form.add(item_field("q95", "its 95% quantile", steps, &StepSummary::q95));
  add_bounds(form, epidemic, BoundColumns::tighter, means);

  form.showing = row_of(result.process).immunity;
  std::vector<OutbreakStep>& outbreak = epidemic.outbreak_steps;
  form.add(item_field("susceptible", "with immunity: the mean share of the nodes that are susceptible", outbreak, &OutbreakStep::susceptible));
  form.add(item_field("exposed", "the mean share that are exposed", outbreak, &OutbreakStep::exposed));
  form.add(item_field("immune", "the mean share that are immune; with prevalence, these three add up to 1", outbreak, &OutbreakStep::immune));
  form.add(item_field("incidence", "the mean share that catch the disease at this step, or under output.resolution since the row before", outbreak, &OutbreakStep::incidence));
  add_estimate(form, "attack", "the attack rate: the mean share ever infected", outbreak, &OutbreakStep::attack, IntervalKind::approximate);
  add_bounds(form, epidemic, BoundColumns::ever, means);
  form.showing = true;
  form.add(series("peaked", "the share of trajectories that first reach their peak at this step, or under output.resolution since the row before", epidemic.peaked, form.rows));
  add_state_columns(form, result, epidemic);
  add_bounds(form, epidemic, BoundColumns::later, means);
  add_reproduction_column(form, result, epidemic);
  return form;
}

Form frequency_form(fs::path file, bool present, std::string_view meaning, std::vector<Frequency>& frequencies) {
  return {std::move(file), frequencies.size(), present, true,
          {item_field("infected", meaning, frequencies, &Frequency::infected),
           item_field("trajectories", "in how many trajectories", frequencies, &Frequency::trajectories)}};
}

void add_epidemic(std::vector<Form>& all, const fs::path& folder, Result& result, Epidemic& epidemic) {
  all.push_back(nodes_form(folder, result, epidemic));
  all.push_back(steps_form(folder, result, epidemic));
  all.push_back(frequency_form(folder / "final_size.csv", row_of(result.process).immunity || result.recordings.final_sizes, "how many nodes were ever infected by step T", epidemic.final_size));
  // An outline has no steps yet. Samples that were continued may lack the peaks.
  all.push_back(frequency_form(folder / "peak_height.csv", epidemic.steps.empty() || !epidemic.peak_height.empty(), "the most nodes that were infected at once", epidemic.peak_height));
  add_recorded_forms(all, folder, result, epidemic);
}

Form links_form(const Result& result, std::vector<StepLink>& links) {
  const auto end = [&](std::string name, std::string_view meaning, Node Link::*node) {
    return as_text(item_field(std::move(name), meaning, links, [node](StepLink& link) -> Node& { return link.link.*node; }), borrowed(result.labels));
  };
  return {"links.csv", links.size(), true, true,
          {item_field("step", "the step within the period of summary.json; step k has the links of k mod period", links, &StepLink::step),
           end("source", "the node that infects", &Link::source),
           end("target", "the node that is infected", &Link::target),
           item_field("probability", "the chance of that in this step, over all layers, before the factors of steps, states and measures", links, [](StepLink& link) -> double& { return link.link.weight; })}};
}

// summary.json holds the same, so nothing is loaded from here.
Form policies_form(std::vector<PolicyResult>& policies) {
  Form form{"policies.csv", policies.size()};
  const auto names = std::make_shared<std::vector<std::string>>();
  for (const PolicyResult& policy : policies) names->push_back(policy.policy);
  const auto add_costs = [&](BoundColumns group) {
    for (const BoundRow& bound : bounds_in(group)) {
      if (!bound.under_schedules) continue;
      const auto cost = [&policies, name = bound.name](std::size_t row) { return value_of(policies[row].bounds, name); };
      form.add(derived(std::string(bound.name), "for none and the fixed schedules: the cost with that bound in place of the probabilities; TransNN's is the paper's J2", cost));
    }
  };
  form.add(as_text(derived("policy", "its name", [](std::size_t row) { return row; }), names));
  form.add(item_field("cost", "the sampled cost", policies, &PolicyResult::cost));
  add_interval(form, "", policies, &PolicyResult::interval);
  form.add(item_field("exact", "the expected cost J1 by the exact chain; for mdp without risk, design or delay it is the optimum V_0", policies, &PolicyResult::exact));
  add_costs(BoundColumns::papers);
  form.add(item_field("infections", "the mean number of infected nodes, summed over steps 0 to T-1", policies, &PolicyResult::infections));
  form.add(item_field("vaccinations", "the mean number of doses", policies, &PolicyResult::vaccinations));
  add_costs(BoundColumns::tighter);
  form.add(item_field("excess_at_most", "the most by which the cost can exceed the optimum, as a share of it: upper divided by the floor's lower end, minus 1", policies, &PolicyResult::excess_at_most));
  add_interval(form, "approximate_", policies, &PolicyResult::approximate, IntervalKind::approximate);
  form.add(item_field("approximate_excess", "excess_at_most from the approximate intervals of the cost and the floor, so it is no guarantee", policies, &PolicyResult::approximate_excess));
  form.add(item_field("q50", "the median of a trajectory's cost, to five digits", policies, &PolicyResult::q50));
  form.add(item_field("q95", "its 95% quantile", policies, &PolicyResult::q95));
  form.add(item_field("tail_mean", "the mean cost of the dearest 5% of the trajectories", policies, &PolicyResult::tail_mean));
  add_estimate<PolicyResult>(form, "over_capacity", "the chance that more than output.capacity nodes are ever infected at once", policies, &PolicyResult::over_capacity);
  add_estimate<PolicyResult>(form, "attack", "with immunity: the mean share of the nodes ever infected by step T", policies, &PolicyResult::attack, IntervalKind::approximate);
  for (Field& field : form.fields) field.set = nullptr;
  return form;
}

Form mdp_form(const fs::path& folder, const Result& result, Actions& actions) {
  constexpr std::size_t max_plain_nodes = 12;
  const std::size_t nodes = result.network.nodes;
  Form form{folder / (nodes <= max_plain_nodes ? "policy.csv" : "policy.csv.gz"), std::size_t{1} << nodes};
  form.add(derived("state", "bit i, from 0, says that the i-th node by label is infected; 5 means the first and the third", [](std::size_t row) { return row; }));
  form.add(series("value", "the least expected cost from this state at step 0, or the least risk-aware one", actions.mdp_values, form.rows));
  ActionTable& table = actions.mdp_actions;
  for (std::size_t step = 0; step < result.steps; ++step) {
    Field& field = form.add(derived(fmt::format("step_{}", step), "bit i says that the i-th node is vaccinated at that step", [&table, step](std::size_t row) { return table(step, row); }));
    field.set = [&table, step, steps = result.steps, states = form.rows](std::size_t row, double value) {
      if (table.values.empty()) table = ActionTable(steps, states);
      table(step, row) = cell_from<std::uint32_t>(value);
    };
  }
  return form;
}

void add_actions(std::vector<Form>& all, const fs::path& folder, const Result& result, const PolicyResult& policy, Epidemic& epidemic) {
  const PolicyRow& row = row_of_result(policy);
  const std::vector<std::string>& labels = result.action_labels;
  const KeptSteps doses{result.steps - 1, 1};
  const KeptSteps states{result.steps, 1};
  Actions& actions = epidemic.actions;
  // With only the counts, a solver's tables are left, if the nodes have labels.
  const bool known = result.network.links_known || (!row.solver.empty() && result.settings["output"]["nodes"] != false);

  Grid schedule(folder / "schedule.csv", known && std::holds_alternative<Schedule>(row.kind), doses, labels);
  schedule.add(schedule.cells("vaccinate", "1 for a dose", actions.schedule));
  schedule.showing = policy.search && result.network.links_known;
  schedule.add(schedule.cells("p", "the TransNN bound under the schedule", actions.adjoint.p));
  schedule.add(schedule.cells("s", "-log(1 - p)", actions.adjoint.s));
  schedule.add(schedule.cells("lambda", "the adjoint: the derivative of the TransNN cost by s", actions.adjoint.lambda));
  schedule.add(schedule.cells("delta_h", "the Hamiltonian with a dose minus that without", actions.adjoint.delta_h));
  schedule.add(schedule.cells("on_boundary", "1 where its slope has one sign with and without a dose", actions.adjoint.on_boundary));
  all.push_back(std::move(schedule));

  Grid vaccinated(folder / "vaccinations.csv", epidemic.solved_exactly, doses, labels);
  vaccinated.add(vaccinated.cells("probability", "the chance of a dose, by the exact chain", actions.vaccinated));
  all.push_back(std::move(vaccinated));

  Grid example(folder / "example.csv", result.has_examples(), states, labels);
  example.add(example.cells("infected", "1 if it is so in the trajectory of output.example, in which all policies face the same draws", actions.example_state));
  example.add(example.cells("vaccinate", "1 for a dose in that trajectory", actions.example_action));
  all.push_back(std::move(example));

  Grid prices(folder / "prices.csv", known && row.priced(), states, labels);
  prices.add(prices.cells("price", "what an infection of the node at this step is taken to cost", actions.prices));
  all.push_back(std::move(prices));

  if (std::holds_alternative<ActionTable>(row.kind)) all.push_back(mdp_form(folder, result, actions));

  // An outline has no cost yet. Samples that were continued may lack the histogram.
  all.push_back({folder / "costs.csv", epidemic.costs.size(), std::isnan(policy.cost) || !std::isnan(policy.q50), true,
                 {item_field("cost", "a trajectory's cost, to five digits", epidemic.costs, &CostFrequency::cost),
                  item_field("trajectories", "in how many trajectories", epidemic.costs, &CostFrequency::trajectories)}});
}
// clang-format on

}  // namespace

// The hash of a sweep's point depends on this order.
std::vector<Form> forms(Result& result) {
  std::vector<Form> all;
  add_epidemic(all, "", result, result.epidemics.front());
  if (result.links) all.push_back(links_form(result, *result.links));
  add_scenario_forms(all, result);
  if (result.sightings)
    add_sighting_forms(all, *result.sightings, !result.sightings->counts.empty());
  if (!result.comparison) return all;
  all.push_back(policies_form(result.comparison->policies));
  const auto add_policies = [&](std::string_view row_name) {
    for (const PolicyResult& policy : result.comparison->policies) {
      if (row_of_result(policy).name != row_name) continue;
      auto& epidemic = const_cast<Epidemic&>(result.epidemic(policy.policy));
      add_epidemic(all, fs::path("policies") / policy.policy, result, epidemic);
      add_actions(all, fs::path("policies") / policy.policy, result, policy, epidemic);
    }
  };
  for (const PolicyRow& row : policy_rows()) add_policies(row.name);
  add_policies("");
  return all;
}

}  // namespace transnn::program
