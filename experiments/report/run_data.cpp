#include <algorithm>
#include <numeric>

#include "analysis/lead.hpp"
#include "analysis/wording.hpp"
#include "report/control_data.hpp"
#include "report/data.hpp"
#include "report/outbreak.hpp"
#include "report/scenarios.hpp"
#include "report/sightings.hpp"

namespace transnn::report {
namespace {

constexpr std::size_t kept_curve_steps = 1501;
constexpr std::size_t kept_early_steps = 300;
constexpr std::size_t kept_policy_cells = 6000;
constexpr std::size_t most_bars = 80;

/// A long run changes fastest at its start, so those steps are all kept.
Indices curve_steps(std::size_t last_step) {
  Indices steps = all_indices(std::min(last_step, kept_early_steps));
  for (const std::size_t step : evenly_spaced(last_step + 1, kept_curve_steps)) {
    steps.push_back(step);
  }
  sort_unique(steps);
  return steps;
}

/// Adds the exact means over the nodes to steps.csv, as far as they are known.
void add_exact_means(const Result& result, Sheet& steps) {
  const auto prevalence = [&result](std::size_t row) {
    return result.exact_prevalence.empty() ? not_computed : result.exact_prevalence[row];
  };
  const auto attack = [&result, kept = result.kept_steps()](std::size_t steps_row) {
    const std::size_t step = result.step_rows().step_of(steps_row);
    const Table<double>& exact = result.epidemic().ever.exact;
    if (exact.columns != result.network.nodes || !kept.keeps(step)) return not_computed;
    const std::span<const double> row = exact.row(kept.row_of(step));
    return std::accumulate(row.begin(), row.end(), 0.0) / static_cast<double>(row.size());
  };
  steps.columns.push_back({.name = "exact", .get = prevalence});
  steps.columns.push_back({.name = "attack_exact", .get = attack});
}

/// `Histogram`, from the share of the trajectories at each of 0, 1, 2, ...
Value histogram(std::vector<double> shares) {
  while (!shares.empty() && shares.back() == 0) shares.pop_back();
  const std::size_t width = 1 + shares.size() / most_bars;
  std::vector<double> bars((shares.size() + width - 1) / width);
  for (std::size_t value = 0; value < shares.size(); ++value) bars[value / width] += shares[value];
  return Value::Entries{{"width", width}, {"shares", Value::List(bars.begin(), bars.end())}};
}

Value histogram(const std::vector<Frequency>& frequencies, const Result& result) {
  std::vector<double> shares(result.network.nodes + 1);
  for (const auto& [infected, count] : frequencies) {
    shares.at(infected) = static_cast<double>(count) / static_cast<double>(result.counted());
  }
  return histogram(std::move(shares));
}

/// `OutbreakData`, or null for SIS.
Value outbreak_data(const Result& result) {
  if (!row_of(result.process).immunity) return {};
  const OutbreakFigures figures = result.outbreak.value_or(OutbreakFigures{});
  return Value::Entries{{"latency", result.has_latency()},
                        {"takeOffSize", figures.take_off_size},
                        {"finalSize", histogram(result.epidemic().final_size, result)}};
}

/// The names of a table's states. A named process has none.
Value own_states(const Result& result) {
  Value::List names;
  if (result.process != Process::table) return names;
  for (const ShownState& state : result.states) names.emplace_back(state.name);
  return names;
}

/// `PeakData`, or null where the peaks were not counted.
Value peak_data(const Result& result) {
  const Epidemic& epidemic = result.epidemic();
  if (epidemic.peak_height.empty()) return {};
  return Value::Entries{{"height", histogram(epidemic.peak_height, result)},
                        {"step", histogram(epidemic.peaked)}};
}

/// What the captions of the outbreak's charts say of step T.
std::string cut_short_note(const Result& result) {
  const std::string running = program::still_running_clause(result);
  return running.empty() ? "" : " It is cut short, since " + running + ".";
}

}  // namespace

Value run_data(const Result& result) {
  Value cells;
  Value::Entries tables;
  Value::Entries grids;
  for (Sheet& sheet : sheets(result)) {
    const std::string file = sheet.file.generic_string();
    if (file == "steps.csv") add_exact_means(result, sheet);
    if (sheet.file.filename() == "steps.csv") {
      tables.push_back({file, columns_data(sheet, curve_steps(sheet.rows - 1))});
    } else if (file == "links.csv" || file == "scenarios.csv" || file == "policies.csv") {
      tables.push_back({file, columns_data(sheet, all_indices(sheet.rows))});
    } else if (file == "nodes.csv") {
      if (sheet.rows > 0) cells = cells_data(result, std::move(sheet));
    } else if (sheet.columns.at(1).name == "node" && file.starts_with("policies/") &&
               !file.starts_with("policies/none/")) {
      grids.push_back({file, grid_data(sheet, kept_policy_cells)});
    }
  }
  for (std::size_t index = 0; index < result.scenario_runs.size(); ++index) {
    for (const Sheet& sheet : sheets(*result.scenario_runs[index])) {
      if (sheet.file != "steps.csv") continue;
      tables.push_back({"scenarios/" + result.scenarios[index + 1].name + "/steps.csv",
                        columns_data(sheet, curve_steps(sheet.rows - 1))});
    }
  }
  Value::Entries data = page_data(result, "run");
  data.insert(data.end(), {{"nodes", result.network.nodes},
                           {"writtenNodes", result.labels.size()},
                           {"steps", result.steps},
                           {"resolution", result.resolution},
                           {"time", Value::Entries{{"unit", result.time_axis().unit},
                                                   {"perStep", result.time_axis().per_step}}},
                           {"directed", result.network.directed},
                           {"period", result.period},
                           {"tables", std::move(tables)},
                           {"grids", std::move(grids)},
                           {"cells", std::move(cells)},
                           {"scenarios", scenarios_data(result)},
                           {"outbreak", outbreak_data(result)},
                           {"records", records_data(result)},
                           {"sightings", sightings_data(result)},
                           {"revives", program::can_revive(result)},
                           {"states", own_states(result)},
                           {"peaks", peak_data(result)},
                           {"lastStep", program::last_step_text(result)},
                           {"cutShort", cut_short_note(result)},
                           {"control", control_data(result)}});
  return data;
}

}  // namespace transnn::report
