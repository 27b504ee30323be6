#include "report/scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/scenario_wording.hpp"
#include "report/html.hpp"
#include "report/text.hpp"
#include "support/convert.hpp"

namespace transnn::report {
namespace {

std::string sentences_html(const std::vector<Named<std::string>>& clauses) {
  std::string html;
  for (const auto& [name, clause] : clauses) {
    html += fmt::format("{}<b>{}</b> {}.", html.empty() ? "" : "<br>\n", label_html(name),
                        escape(clause));
  }
  return html;
}

std::string share_cell(const Estimate& share) {
  return std::isnan(share.value) ? "–" : percent_estimate(share, false);
}

std::vector<std::string> measure_names(const Scenarios& scenarios) {
  std::vector<std::string> names;
  for (const auto& scenario : scenarios) {
    for (const auto& measure : scenario.value.measures) {
      if (std::ranges::count(names, measure.name) == 0) names.push_back(measure.name);
    }
  }
  return names;
}

// The final sizes or, where some scenario has none, the peaks.
Value scenario_histograms(const Result& result, bool of_sizes) {
  constexpr std::size_t most_bars = 60;
  std::vector<const Frequencies*> all;
  std::size_t largest = 0;
  for (std::size_t index = 0; index < result.scenarios.size(); ++index) {
    const Epidemic& epidemic = (index == 0 ? result : *result.scenario_runs[index - 1]).epidemic();
    all.push_back(of_sizes ? &epidemic.final_size : &epidemic.peak_height);
    for (const Frequency& own : *all.back()) largest = std::max<std::size_t>(largest, own.infected);
  }
  const std::size_t width = 1 + largest / most_bars;
  Value::List histograms;
  for (const Frequencies* frequencies : all) {
    std::vector<double> shares(largest / width + 1);
    double total = 0;
    for (const auto& [infected, count] : *frequencies) {
      shares[infected / width] += static_cast<double>(count);
      total += static_cast<double>(count);
    }
    for (double& share : shares) share /= std::max(total, 1.0);
    histograms.emplace_back(
        Value::Entries{{"width", width}, {"shares", program::to_value(shares)}});
  }
  return histograms;
}

}  // namespace

std::string scenarios_topic(const Result& result) {
  std::vector<Named<std::string>> measures;
  for (const auto& [name, measure] : result.measures) {
    measures.push_back({name, program::measure_clause(measure)});
  }
  const std::string covers = sentences_html(measures);
  const std::string choices =
      answer_html("Who should get it?", sentences_html(program::choice_clauses(result)));
  if (result.scenario_runs.empty()) {
    return covers.empty()
               ? ""
               : topic_html("The measures", choices + answer_html("What do they cost?", covers));
  }
  std::vector<Named<std::string>> effects;
  for (std::size_t index = 1; index < result.scenarios.size(); ++index) {
    effects.push_back({result.scenarios[index].name, program::scenario_clause(result, index)});
  }
  const std::string ties = program::ties_clause(result.scenarios);
  return topic_html(
      "On the same draws, " + escape(program::best_scenario_clause(result)),
      answer_html("What does each avert and cost?", sentences_html(effects)) + choices +
          answer_html("Which are alike?",
                      ties.empty() ? "" : fmt::format("So far, {}.", escape(ties))) +
          answer_html(
              "What is the baseline?",
              fmt::format("The experiment itself, which the rest of this page describes. {}",
                          covers)));
}

std::string scenarios_topic(const SweepResult& sweep) {
  const std::string text = sentences_html(program::sweep_scenario_clauses(sweep));
  return text.empty() ? "" : topic_html("The scenarios", answer_html("What does each do?", text));
}

std::string scenarios_section(const Result& result) {
  if (result.scenario_runs.empty()) return "";
  const auto [unit, scale] = program::averted_unit(result);
  const std::vector<std::string> measures = measure_names(result.scenarios);
  TableRow header{"Scenario", "Averted " + unit, "Attack rate", "Take-off",
                  "Peak",     "Over capacity"};
  for (const std::string& name : measures) header.push_back("Covered by " + label_html(name));
  std::vector<TableRow> rows;
  for (const auto& [name, own] : result.scenarios) {
    const auto [lower, upper] = own.averted.interval;
    TableRow row{label_html(name),
                 rows.empty() ? "–"
                              : fmt::format("{} ({})", decimal(scale * own.averted.value),
                                            range_text({scale * lower, scale * upper})),
                 share_cell(own.attack),
                 percent(own.take_off.value),
                 percent(own.peak_height.value),
                 percent(own.over_capacity.value)};
    for (const std::string& measure : measures) {
      const MeasureFigures* use = find_named(own.measures, measure);
      row.push_back(decimal(use != nullptr ? use->covered : not_computed));
    }
    rows.push_back(std::move(row));
  }
  const std::string note = fmt::format(
      "The intervals of each column hold at once with {} confidence, so the best scenario may be "
      "picked from them. What is averted is paired by trajectory. Cover is in node-steps. "
      "<code>scenarios.csv</code> has every interval, and each scenario has a whole run in "
      "<code>scenarios/</code>.",
      percent(result.confidence, 10));
  return section_html(
      "scenarios", "Scenarios",
      table_html("scenarios-table", header, rows) + note_html(note) + charts_html("scenarios"));
}

Value scenarios_data(const Result& result) {
  if (result.scenario_runs.empty()) return {};
  Value::List names;
  for (const auto& scenario : result.scenarios) names.emplace_back(scenario.name);
  const auto has_sizes = [](const Result& run) { return row_of(run.process).immunity; };
  const bool of_sizes =
      has_sizes(result) &&
      std::ranges::all_of(result.scenario_runs, [&](const auto& run) { return has_sizes(*run); });
  const auto [unit, scale] = program::averted_unit(result);
  return Value::Entries{{"names", std::move(names)},
                        {"measures", program::to_value(measure_names(result.scenarios))},
                        {"unit", unit},
                        {"scale", scale},
                        {"ofSizes", of_sizes},
                        {"histograms", scenario_histograms(result, of_sizes)}};
}

Value scenarios_data(const SweepResult& sweep) {
  Value::List scenarios;
  for (const auto& [name, measures] : sweep.scenarios) {
    scenarios.emplace_back(
        Value::Entries{{"name", name}, {"measures", program::to_value(measures)}});
  }
  return scenarios;
}

}  // namespace transnn::report
