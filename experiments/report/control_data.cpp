#include "report/control_data.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "analysis/control_wording.hpp"
#include "analysis/wording.hpp"
#include "report/data.hpp"
#include "results/csv.hpp"
#include "results/form.hpp"

namespace transnn::report {
namespace {

Value estimate_data(const Estimate& estimate) {
  return Value::List{estimate.value, estimate.interval.lower, estimate.interval.upper};
}

/// `CostTail`. It keeps a cost once the share has fallen visibly, on a linear or a logarithmic
/// axis.
Value cost_tail_data(const std::vector<CostFrequency>& costs) {
  double all = 0;
  for (const CostFrequency& each : costs) all += static_cast<double>(each.trajectories);
  std::vector<double> kept;
  std::vector<double> shares;
  double above = all;
  for (const auto& [cost, trajectories] : costs) {
    above -= static_cast<double>(trajectories);
    const double last = shares.empty() ? 2 : shares.back();
    if (above / all > std::max(last - 0.004, 0.95 * last)) continue;
    kept.push_back(cost);
    shares.push_back(above / all);
  }
  const auto list = [](const std::vector<double>& values) {
    return packed(all_indices(values.size()), [&](std::size_t row) { return values[row]; });
  };
  return Value::Entries{{"costs", list(kept)}, {"shares", list(shares)}};
}

std::string policies_csv(const Result& result) {
  std::string text;
  for (const Sheet& sheet : sheets(result)) {
    if (sheet.file != "policies.csv") continue;
    program::format_csv(sheet, false, [&](std::string_view piece) { text += piece; }, {});
  }
  return text;
}

std::string latex_text(std::string_view text) {
  std::string escaped;
  for (const char character : text) {
    if (std::string_view("#$%&_{}").find(character) != std::string_view::npos) {
      escaped += {'\\', character};
    } else if (std::string_view("\\^~[]").find(character) != std::string_view::npos) {
      escaped += fmt::format("\\symbol{{{}}}", int{character});
    } else {
      escaped += character;
    }
  }
  return escaped;
}

std::string latex_number(double value) {
  if (std::isnan(value)) return "--";
  const bool is_large = std::abs(value) >= 1e4 && std::abs(value) < 1e12;
  std::string text = is_large ? fmt::format("{:.0f}", value) : fmt::format("{:.5g}", value);
  const std::size_t e = text.find('e');
  if (e == text.npos) return text;
  return fmt::format("${} \\times 10^{{{}}}$", text.substr(0, e), std::stoi(text.substr(e + 1)));
}

/// It needs no package. A column without a figure is left out.
std::string policies_latex(const Result& result, const Comparison& comparison) {
  const auto figures = [&](const PolicyResult& policy) -> std::vector<Named<double>> {
    const double j2 = program::value_of(policy.bounds, "transnn");
    return {{"Cost", policy.cost},
            {"Lower", policy.interval.lower},
            {"Upper", policy.interval.upper},
            {"Exact $J_1$", policy.exact},
            {"$J_2$", shows_bound(result, "transnn") ? j2 : not_computed},
            {"Infections", policy.infections},
            {"Doses", policy.vaccinations},
            {"Median", policy.q50},
            {"95\\%", policy.q95},
            {"Worst 5\\%", policy.tail_mean},
            {"Over capacity", policy.over_capacity.value},
            {"Attack rate", policy.attack.value}};
  };
  std::vector<std::string> lines = {"Policy"};
  for (const PolicyResult& policy : comparison.policies) lines.push_back(latex_text(policy.policy));
  std::string alignment = "l";
  for (std::size_t column = 0; column < figures({}).size(); ++column) {
    std::vector<std::string> cells = {figures({})[column].name};
    for (const PolicyResult& policy : comparison.policies) {
      cells.push_back(latex_number(figures(policy)[column].value));
    }
    if (std::ranges::count(cells, "--") + 1 == std::ssize(cells)) continue;
    alignment += 'r';
    for (std::size_t line = 0; line < lines.size(); ++line) lines[line] += " & " + cells[line];
  }
  return fmt::format(
      "% {}. Lower and upper are the ends of the cost's interval at confidence {}.\n"
      "\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n{} \\\\\n\\hline\n\\end{{tabular}}\n",
      program::problem_words(comparison), result.confidence, alignment, lines.front(),
      fmt::join(std::span(lines).subspan(1), " \\\\\n"));
}

}  // namespace

Value control_data(const Result& result) {
  if (!result.comparison) return {};
  const Comparison& comparison = *result.comparison;
  const std::optional<FloorFigures>& floor = comparison.floor;
  Value::List policies;
  for (const PolicyResult& policy : comparison.policies) {
    policies.emplace_back(
        Value::Entries{{"name", policy.policy},
                       {"difference", estimate_data(policy.difference)},
                       {"tail", cost_tail_data(result.epidemic(policy.policy).costs)}});
  }
  return Value::Entries{
      {"policies", std::move(policies)},
      {"best", comparison.best},
      {"optimum", comparison.mean_optimum()},
      {"floor", floor ? estimate_data({floor->sampled.value, program::approximate_interval(*floor)})
                      : Value()},
      {"example", program::example_words(comparison)},
      {"capacity", result.settings["output"]["capacity"].number().value_or(0)},
      {"csv", policies_csv(result)},
      {"latex", policies_latex(result, comparison)}};
}

void add_solve_seconds(Sheet& table, const SweepResult& sweep) {
  for (const Named<std::vector<double>>& policy : sweep.timing.solve_seconds) {
    const auto seconds = [&by_point = policy.value](std::size_t row) {
      return row < by_point.size() ? by_point[row] : not_computed;
    };
    table.columns.push_back({.name = "solve_seconds_" + policy.name, .get = seconds});
  }
}

}  // namespace transnn::report
