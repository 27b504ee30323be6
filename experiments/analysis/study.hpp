#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/analysis.hpp"
#include "transnn/exact.hpp"

// The parts of `analyse`.
namespace transnn::program {

/// The rows of `to` and the columns `nodes` of a table with the rows of `from`.
template <typename Value>
Table<Value> narrowed(Table<Value> table, KeptSteps from, KeptSteps to,
                      std::span<const Node> nodes) {
  if (nodes.empty() || table.values.empty()) return {};
  if (to.rows() == table.rows && nodes.size() == table.columns) return table;
  Table<Value> part(to.rows(), nodes.size());
  for (std::size_t row = 0; row < part.rows; ++row) {
    const std::span<const Value> whole = table.row(from.row_of(to.step_of(row)));
    for (std::size_t column = 0; column < nodes.size(); ++column) {
      part(row, column) = whole[nodes[column]];
    }
  }
  return part;
}

/// A run under analysis.
struct Study {
  const Plan& plan;
  const Solutions& solutions;
  const SamplerSettings& sampled;
  Samples samples;
  const Stages& stages;
  Result result;
  /// Of the checks that must hold, which are judged together.
  std::vector<CheckOutcome> binding{};

  double confidence() const { return plan.experiment.sampling.confidence; }
  KeptSteps counted_steps() const { return {plan.model.steps, plan.stride}; }
  /// The part of a table of all counted cells that the result keeps.
  template <typename Value>
  Table<Value> shown(Table<Value> table) const {
    return narrowed(std::move(table), counted_steps(), result.kept_steps(), plan.shown);
  }
};

/// Fresh trajectories, which join no table, to test again what the samples seem to violate. Chance
/// alone does that once in a while, and then to every user of the same seed.
struct Retest {
  std::uint64_t seed = 0;
  Samples samples{};
};

/// Whether the check `name` is violated, would be shown, and rests on samples.
bool needs_retest(const Study& study, std::string_view name, const Finding& check, bool by_exact);
/// Enough of them to confirm a violation with this p-value, under the policies [first, end).
Retest draw_retest(const Study& study, double p_value, std::size_t first, std::size_t end);
/// The check stays violated only if the retest, which gave `p_value`, finds that too.
void settle(Finding& check, double p_value, double confidence);

/// What is known of the epidemic under one policy, beside its tables.
struct Assessment {
  Findings checks{};
  OutbreakFigures outbreak{};
  double exact_cost = not_computed;
  ByBound bound_costs{};
};

/// Fills in the epidemic with this index, but for its tables of counts.
Assessment assess_epidemic(Study& study, std::size_t index);

/// What is known before any policy is solved.
Comparison outline_comparison(const Problem& problem);

/// Fills in the comparison, and adds its checks. There is an assessment for each epidemic.
void compare_policies(Study& study, std::span<const Assessment> assessments);

/// Fills in what each policy does.
void record_actions(Study& study);

}  // namespace transnn::program
