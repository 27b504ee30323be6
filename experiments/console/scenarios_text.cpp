#include <fmt/format.h>

#include "analysis/scenario_wording.hpp"
#include "console/text.hpp"

namespace transnn::program {
namespace {

// Each sentence begins a line, and the first has the label.
std::string named_lines(std::string_view label, const std::vector<Named<std::string>>& clauses) {
  std::string text;
  for (const auto& [name, clause] : clauses) {
    text += labelled(text.empty() ? label : "", fmt::format("{} {}", name, clause));
  }
  return text;
}

}  // namespace

std::string scenarios_text(const Result& result) {
  std::vector<Named<std::string>> measures;
  for (const auto& [name, measure] : result.measures) {
    measures.push_back({name, measure_clause(measure)});
  }
  std::string text = named_lines("Measures", measures);
  for (std::size_t index = 1; index < result.scenarios.size(); ++index) {
    text +=
        named_lines("Scenario", {{result.scenarios[index].name, scenario_clause(result, index)}});
  }
  if (result.scenarios.size() > 2) text += labelled("Best scenario", best_scenario_clause(result));
  text += named_lines("Best order", choice_clauses(result));
  text += labelled("Ties", ties_clause(result.scenarios));
  return text.empty() ? "" : "\n" + text;
}

std::string scenarios_text(const SweepResult& sweep) {
  const std::string text = named_lines("Scenarios", sweep_scenario_clauses(sweep));
  return text.empty() ? "" : "\n" + text;
}

}  // namespace transnn::program
