#include "results/scenario_forms.hpp"

#include <algorithm>

#include "results/names.hpp"
#include "settings/measure_keys.hpp"

namespace transnn::program {
namespace {

// Among `SweepResult::column_groups`.
constexpr std::string_view days_columns = "days";
constexpr std::string_view capacity_columns = "scenario_capacity";
constexpr std::string_view order_floor_columns = "order_floors";

// A column of scenarios.csv is called `name` + `end`.
struct ScenarioColumn {
  std::string name;
  std::string end;
  std::string_view meaning;
  std::function<double&(ScenarioFigures&)> at;
  // The measure that it is of, if any. `at` adds that to a scenario which lacks it.
  std::string measure{};
  double without_measure = 0;

  double get(ScenarioFigures& figures) const {
    return measure.empty() || find_named(figures.measures, measure) != nullptr ? at(figures)
                                                                               : without_measure;
  }
};

// clang-format off
std::vector<ScenarioColumn> scenario_columns(const std::vector<std::string>& measures, const std::vector<std::string>& groups) {
  std::vector<ScenarioColumn> all;
  const auto add_ends = [&](const std::string& name, IntervalKind kind, auto interval) {
    all.push_back({name, "_lower", lower_meaning(kind), [=](ScenarioFigures& own) -> double& { return std::invoke(interval, own).lower; }});
    all.push_back({name, "_upper", upper_meaning(kind), [=](ScenarioFigures& own) -> double& { return std::invoke(interval, own).upper; }});
  };
  const auto add = [&](const std::string& name, std::string_view meaning, Estimate ScenarioFigures::*member) {
    all.push_back({name, "", meaning, [=](ScenarioFigures& own) -> double& { return (own.*member).value; }});
    add_ends(name, IntervalKind::guaranteed, [=](ScenarioFigures& own) -> Interval& { return (own.*member).interval; });
  };
  const auto add_measures = [&](std::string_view prefix, std::string_view meaning, double MeasureUse::*member) {
    for (const std::string& name : measures) {
      all.push_back({fmt::format("{}_{}", prefix, name), "", meaning, [=](ScenarioFigures& own) -> double& { return entry_named(own.measures, name).*member; }, name});
    }
  };
  add("attack", "the mean share of the nodes ever infected by step T; empty for SIS", &ScenarioFigures::attack);
  add("take_off", "the chance that the epidemic takes off", &ScenarioFigures::take_off);
  add("peak_height", "the mean of a trajectory's largest share infected", &ScenarioFigures::peak_height);
  add("averted", "the baseline's attack rate less this one's, paired by trajectory; for SIS, its infections less this one's", &ScenarioFigures::averted);
  all.push_back({"infections", "", "the mean number of infected nodes, summed over steps 0 to T-1", &ScenarioFigures::infections});
  add_measures("covered", "the mean number of node-steps that this measure covers; 0 in a scenario that lacks it", &MeasureUse::covered);
  if (std::ranges::count(groups, days_columns) > 0) add_measures("days", "with a calendar: the node-days that it covers, among the days with contacts", &MeasureUse::days);
  if (std::ranges::count(groups, capacity_columns) > 0) add("over_capacity", "with output.capacity: the chance of a peak above it", &ScenarioFigures::over_capacity);
  add_ends("averted_approximate", IntervalKind::approximate, &ScenarioFigures::approximate_averted);
  if (std::ranges::count(groups, order_floor_columns) == 0) return all;
  for (const std::string& name : measures) {
    const auto floor = [name](ScenarioFigures& own) -> Estimate& { return entry_named(own.measures, name).floor; };
    all.push_back({"floor_" + name, "", "where this measure's order is best: the estimate of a floor under the cases of every plan; for SIS, under its infections", [=](ScenarioFigures& own) -> double& { return floor(own).value; }, name, not_computed});
    all.push_back({"proven_floor_" + name, "", "a floor that holds for any number of samples", [=](ScenarioFigures& own) -> double& { return floor(own).interval.lower; }, name, not_computed});
  }
  return all;
}
// clang-format on

void add_once(std::vector<std::string>& names, std::string_view name) {
  if (std::ranges::count(names, name) == 0) names.emplace_back(name);
}

void note_columns(const ScenarioFigures& figures, std::vector<std::string>& measures,
                  std::vector<std::string>& groups) {
  for (const auto& [name, measure] : figures.measures) {
    add_once(measures, name);
    if (!std::isnan(measure.days)) add_once(groups, days_columns);
    if (!std::isnan(measure.floor.value)) add_once(groups, order_floor_columns);
  }
  if (!std::isnan(figures.over_capacity.value)) add_once(groups, capacity_columns);
}

// summary.json holds the same, so nothing is loaded from here.
Form scenarios_form(Scenarios& scenarios) {
  Form form{scenarios_file, scenarios.size()};
  const auto names = std::make_shared<std::vector<std::string>>();
  std::vector<std::string> measures;
  std::vector<std::string> groups;
  for (const auto& [name, figures] : scenarios) {
    names->push_back(name);
    note_columns(figures, measures, groups);
  }
  form.add(as_text(derived("scenario", "its name; the experiment itself is baseline",
                           [](std::size_t row) { return row; }),
                   names));
  for (const ScenarioColumn& column : scenario_columns(measures, groups)) {
    form.add(derived(
        column.name + column.end, column.meaning,
        [&scenarios, column](std::size_t row) { return column.get(scenarios[row].value); }));
  }
  return form;
}

Form order_form(const std::string& measure, const std::vector<std::string>& labels) {
  Form form{order_file(measure), labels.size()};
  form.add(derived("rank", "the node's place in the measure's order, from 1",
                   [](std::size_t row) { return row + 1; }));
  form.add(
      as_text(derived("node", "its label", [](std::size_t row) { return row; }), borrowed(labels)));
  return form;
}

Field swept_scenario_field(std::string name, std::vector<SweepRow>& table,
                           const std::string& scenario, const ScenarioColumn& column) {
  Field field = derived(std::move(name), "that of scenarios.csv, for this scenario",
                        [&table, scenario, column](std::size_t row) {
                          ScenarioFigures* own = find_named(table[row].scenarios, scenario);
                          return own != nullptr ? column.get(*own) : not_computed;
                        });
  field.set = [&table, scenario, column](std::size_t row, double value) {
    if (!std::isnan(value)) column.at(entry_named(table.at(row).scenarios, scenario)) = value;
  };
  return field;
}

}  // namespace

void add_scenario_forms(std::vector<Form>& all, Result& result) {
  if (!result.scenarios.empty()) all.push_back(scenarios_form(result.scenarios));
  for (const auto& [measure, labels] : result.orders) all.push_back(order_form(measure, labels));
}

void add_scenario_columns(Form& form, SweepResult& sweep) {
  for (const auto& [scenario, measures] : sweep.scenarios) {
    const bool is_baseline = scenario == baseline_name;
    for (const ScenarioColumn& column : scenario_columns(measures, sweep.column_groups)) {
      std::string name = fmt::format("{}_{}{}", column.name, scenario, column.end);
      if (!column.measure.empty()) {
        name = is_baseline ? column.name : fmt::format("{}_in_{}", column.name, scenario);
      } else if (is_baseline && column.name != "infections" && column.name != "over_capacity") {
        continue;  // The sweep's own columns are the baseline's.
      }
      form.add(swept_scenario_field(std::move(name), sweep.table, scenario, column));
    }
  }
}

void note_scenario_columns(SweepResult& sweep, const Scenarios& point) {
  for (const auto& [name, figures] : point) {
    note_columns(figures, entry_named(sweep.scenarios, name), sweep.column_groups);
  }
}

void add_every_scenario_column(Result& result, SweepResult& sweep) {
  const ScenarioFigures figures{.over_capacity = {},
                                .measures = {{"<measure>", {{.days = 0}, {}, {}}}}};
  result.scenarios = {{std::string(baseline_name), figures}, {"<scenario>", figures}};
  result.orders = {{"<measure>"}};
  note_scenario_columns(sweep, result.scenarios);
}

}  // namespace transnn::program
