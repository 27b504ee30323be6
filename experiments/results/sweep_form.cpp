// sweep.csv. Programs may read a column by its place, so new ones go at the end.
#include <algorithm>

#include "methods/bounds.hpp"
#include "results/form.hpp"
#include "results/names.hpp"
#include "results/outcomes.hpp"
#include "results/scenario_forms.hpp"

namespace transnn::program {
namespace {

// `stride` points in a row have the same value.
Field axis_field(const Axis& axis, std::size_t stride) {
  const auto position = [stride, size = axis.shown.size()](std::size_t row) {
    return row / stride % size;
  };
  const auto all = [&](auto test) {
    return std::all_of(axis.shown.begin(), axis.shown.end(), test);
  };
  const auto value = [&axis, position](std::size_t row) -> const Value& {
    return axis.shown[position(row)];
  };
  constexpr std::string_view meaning =
      "the value of this swept key, with a list or table as TOML; the first key changes slowest";
  if (all([](const Value& one) { return one.as<bool>() != nullptr; })) {
    return derived(axis.key, meaning, [value](std::size_t row) { return value(row) == true; });
  }
  if (all([](const Value& one) { return one.as<double>() != nullptr; })) {
    return derived(axis.key, meaning,
                   [value](std::size_t row) { return *value(row).as<double>(); });
  }
  if (all([](const Value& one) { return one.as<std::int64_t>() && one.number() < 0x1p53; })) {
    return derived(axis.key, meaning,
                   [value](std::size_t row) { return *value(row).as<std::int64_t>(); });
  }
  const auto texts = std::make_shared<std::vector<std::string>>();
  for (const Value& one : axis.shown) {
    texts->push_back(one.as<std::string>() != nullptr ? *one.as<std::string>() : toml_text(one));
  }
  return as_text(derived(axis.key, meaning, position), texts);
}

// A column that a row may lack: `get` then gives `not_computed`, and `at` makes the place.
template <typename Get, typename At>
Field sparse_field(std::string name, std::string_view meaning, std::vector<SweepRow>& table,
                   Get get, At at) {
  Field field =
      derived(std::move(name), meaning, [&table, get](std::size_t row) { return get(table[row]); });
  field.set = [&table, at](std::size_t row, double value) {
    if (!std::isnan(value)) at(table.at(row)) = value;
  };
  return field;
}

Field bound_field(std::vector<SweepRow>& table, std::string_view name) {
  return sparse_field(
      std::string(name), "the mean of that bound over the nodes, at step T", table,
      [name](const SweepRow& row) { return value_of(row.bounds, name); },
      [name](SweepRow& row) -> double& { return entry_named(row.bounds, name); });
}

// `at` finds the cell in the policy's costs.
Field cost_field(std::string name, std::vector<SweepRow>& table, const std::string& policy,
                 const std::function<double&(PolicyCost&)>& at) {
  return sparse_field(
      std::move(name), "that of policies.csv; empty at a point that lacks the policy", table,
      [policy, at](SweepRow& row) {
        PolicyCost* cost = find_named(row.costs, policy);
        return cost != nullptr ? at(*cost) : not_computed;
      },
      [policy, at](SweepRow& row) -> double& { return at(entry_named(row.costs, policy)); });
}

Field bound_cost_field(std::vector<SweepRow>& table, const std::string& policy,
                       std::string_view bound) {
  return sparse_field(
      fmt::format("cost_{}_{}", policy, bound),
      "that of policies.csv; empty at a point that lacks the policy", table,
      [policy, bound](const SweepRow& row) {
        const PolicyCost* cost = find_named(row.costs, policy);
        return cost != nullptr ? value_of(cost->bounds, bound) : not_computed;
      },
      [policy, bound](SweepRow& row) -> double& {
        return entry_named(entry_named(row.costs, policy).bounds, bound);
      });
}

// clang-format off
void add_prevalence_columns(Form& form, SweepResult& sweep) {
  static const std::vector<std::string> verdicts = {"consistent", "violated"};
  std::vector<SweepRow>& table = sweep.table;
  form.add(item_field("prevalence", "the mean share of the nodes that are infected at step T", table, &SweepRow::prevalence));
  add_interval(form, "", table, &SweepRow::interval, IntervalKind::approximate);
  form.add(bound_field(table, "transnn"));
  form.add(item_field("spectral_radius", "the spectral radius, for SIS", table, &SweepRow::spectral_radius));
  form.add(item_field("max_gap", "the most by which the TransNN bound exceeds a probability", table, &SweepRow::max_gap));
  form.add(as_text(item_field("verdict", "violated if any check of the point is, but for those of bounds that are not proven there", table, &SweepRow::verdict), borrowed(verdicts)));
  for (const std::string& policy : sweep.policies) {
    const std::string name = "cost_" + policy;
    form.add(cost_field(name, table, policy, &PolicyCost::cost));
    form.add(cost_field(name + "_lower", table, policy, [](PolicyCost& cost) -> double& { return cost.interval.lower; }));
    form.add(cost_field(name + "_upper", table, policy, [](PolicyCost& cost) -> double& { return cost.interval.upper; }));
    form.add(cost_field(name + "_exact", table, policy, &PolicyCost::exact));
    form.add(bound_cost_field(table, policy, "transnn"));
  }
  form.add(bound_field(table, "linear"));
  form.add(item_field("exact", "the prevalence at step T by the exact chain", table, &SweepRow::exact));
  form.add(item_field("extinct", "the share of trajectories with nobody infected at step T", table, &SweepRow::extinct));
  form.add(item_field("mean_gap", "by how much the TransNN bound exceeds a probability, on average", table, &SweepRow::mean_gap));
  form.add(item_field("guaranteed", "whether the TransNN bound is proven here", table, &SweepRow::guaranteed));
  form.add(item_field("p_value", "the least of those checks'; like the verdict, it is not adjusted for the number of points", table, &SweepRow::p_value));
  form.add(item_field("nodes", "the number of nodes", table, &SweepRow::nodes));
  form.add(item_field("trajectories", "the number of trajectories", table, &SweepRow::trajectories));
  form.add(derived("point", "its number, from 1; its folder has at least four digits, as in points/0007", [](std::size_t row) { return row + 1; }));
}

void add_bound_columns(Form& form, SweepResult& sweep) {
  std::vector<SweepRow>& table = sweep.table;
  for (const BoundRow& bound : bounds_in(BoundColumns::tighter)) form.add(bound_field(table, bound.name));
  form.add(item_field("gap_closed", "the share of mean_gap that the pair bound closes; empty where mean_gap is too near its sampling error", table, &SweepRow::gap_closed));
  add_interval(form, "radius_", table, &SweepRow::radius_bracket);
  for (Field& end : std::span(form.fields).last(2)) end.meaning = "an end of the bracket that is proven to contain spectral_radius";
  form.add(item_field("pair_radius", "below 1, the pair bound proves that the epidemic dies out", table, &SweepRow::pair_radius));
  add_estimate(form, "take_off", "the chance that the epidemic takes off", table, &SweepRow::take_off);
  if (sweep.policies.empty()) return;
  add_estimate(form, "floor", "the estimate of the floor; no policy's expected cost is below its lower end", table, &SweepRow::floor);
  for (const std::string& policy : sweep.policies) {
    for (const BoundRow& bound : bounds_in(BoundColumns::tighter)) {
      if (bound.under_schedules) form.add(bound_cost_field(table, policy, bound.name));
    }
    form.add(cost_field("infections_" + policy, table, policy, &PolicyCost::infections));
    form.add(cost_field("vaccinations_" + policy, table, policy, &PolicyCost::vaccinations));
    form.add(cost_field("excess_at_most_" + policy, table, policy, &PolicyCost::excess_at_most));
  }
}

void add_outbreak_columns(Form& form, SweepResult& sweep) {
  constexpr auto approximate = IntervalKind::approximate;
  std::vector<SweepRow>& table = sweep.table;
  form.showing = std::ranges::count(sweep.column_groups, immunity_columns) > 0;
  add_estimate(form, "attack", "the mean share of the nodes ever infected by step T", table, &SweepRow::attack, approximate);
  for (const BoundRow& bound : bounds_in(BoundColumns::ever)) form.add(bound_field(table, bound.name));
  form.showing = true;
  add_estimate(form, "peak_height", "the mean of a trajectory's largest share infected", table, &SweepRow::peak_height, approximate);
  add_estimate(form, "peak_step", "the mean of the step at which it first has that", table, &SweepRow::peak_step, approximate);
  form.add(item_field("still_running", "the share of trajectories with somebody exposed or infected at step T, which cuts their attack rate and peak short", table, &SweepRow::still_running));
}

void add_approximate_columns(Form& form, SweepResult& sweep) {
  std::vector<SweepRow>& table = sweep.table;
  if (sweep.policies.empty()) return;
  add_interval(form, "floor_approximate_", table, &SweepRow::approximate_floor, IntervalKind::approximate);
  for (const std::string& policy : sweep.policies) {
    form.add(cost_field("approximate_lower_" + policy, table, policy, [](PolicyCost& cost) -> double& { return cost.approximate.lower; }));
    form.add(cost_field("approximate_upper_" + policy, table, policy, [](PolicyCost& cost) -> double& { return cost.approximate.upper; }));
    form.add(cost_field("approximate_excess_" + policy, table, policy, &PolicyCost::approximate_excess));
  }
}

void add_disease_columns(Form& form, SweepResult& sweep) {
  std::vector<SweepRow>& table = sweep.table;
  form.showing = true;
  for (const BoundRow& bound : bounds_in(BoundColumns::later)) form.add(bound_field(table, bound.name));
  form.add(item_field("offspring_random_case", "on a static network, the mean number that a random case would infect", table, [](SweepRow& row) -> double& { return row.offspring.random_case; }));
  form.add(item_field("offspring_reached_case", "the same for a case that was reached along a link", table, [](SweepRow& row) -> double& { return row.offspring.reached_case; }));
}

void add_tail_columns(Form& form, SweepResult& sweep) {
  std::vector<SweepRow>& table = sweep.table;
  for (const std::string& policy : sweep.policies) {
    const auto add_three = [&](const std::string& name, Estimate PolicyCost::*member) {
      form.add(cost_field(name, table, policy, [member](PolicyCost& cost) -> double& { return (cost.*member).value; }));
      form.add(cost_field(name + "_lower", table, policy, [member](PolicyCost& cost) -> double& { return (cost.*member).interval.lower; }));
      form.add(cost_field(name + "_upper", table, policy, [member](PolicyCost& cost) -> double& { return (cost.*member).interval.upper; }));
    };
    form.showing = true;
    form.add(cost_field("q50_" + policy, table, policy, &PolicyCost::q50));
    form.add(cost_field("q95_" + policy, table, policy, &PolicyCost::q95));
    form.add(cost_field("tail_mean_" + policy, table, policy, &PolicyCost::tail_mean));
    add_three("over_capacity_" + policy, &PolicyCost::over_capacity);
    form.showing = std::ranges::count(sweep.column_groups, immunity_columns) > 0;
    add_three("attack_" + policy, &PolicyCost::attack);
  }
  form.showing = true;
}
// clang-format on

}  // namespace

Form form(SweepResult& sweep) {
  Form form{sweep_file, 1};
  for (const Axis& axis : sweep.axes) form.rows *= axis.shown.size();
  std::size_t stride = form.rows;
  for (const Axis& axis : sweep.axes) form.add(axis_field(axis, stride /= axis.shown.size()));
  add_prevalence_columns(form, sweep);
  add_bound_columns(form, sweep);
  add_outbreak_columns(form, sweep);
  add_approximate_columns(form, sweep);
  add_disease_columns(form, sweep);
  add_tail_columns(form, sweep);
  add_scenario_columns(form, sweep);
  add_recorded_columns(form, sweep);
  return form;
}

}  // namespace transnn::program
