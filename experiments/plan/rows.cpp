#include "plan/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/probability.hpp"
#include "plan/clock.hpp"
#include "plan/estimate.hpp"
#include "settings/settings.hpp"
#include "support/words.hpp"
#include "transnn/exact.hpp"

namespace transnn::program {
namespace {

// Tables of more cells than the first are thinned: to the second, if none of them is written.
constexpr double many_cells = 1e8;
constexpr double unwritten_cells = 2e7;

bool writes_nodes(const Experiment& experiment) {
  return experiment.output.nodes != decltype(OutputKeys::nodes)(false);
}

// The exact chain and a bound of the user's are checked at every row.
bool checks_every_row(const Experiment& experiment, std::size_t nodes) {
  return nodes <= max_exact_nodes || mentions(experiment, find_key("validate.bound"));
}

bool checks_no_node(const Experiment& experiment, std::size_t nodes) {
  return !experiment.validate.bounds && !checks_every_row(experiment, nodes) &&
         !has_control(experiment);
}

std::size_t stride_of(const Experiment& experiment, RowGaps gaps, std::size_t nodes,
                      std::size_t steps) {
  if (checks_no_node(experiment, nodes)) return writes_nodes(experiment) ? gaps.every : steps;
  const auto cells = static_cast<double>(nodes * KeptSteps{steps, gaps.resolution}.rows());
  if (cells <= many_cells || checks_every_row(experiment, nodes)) return gaps.resolution;
  if (writes_nodes(experiment)) return gaps.every;
  const double thinning = std::ceil(cells / unwritten_cells * static_cast<double>(gaps.resolution) /
                                    static_cast<double>(gaps.every));
  return std::min(steps, gaps.every * static_cast<std::size_t>(thinning));
}

void note_unchecked_cells(Plan& plan) {
  if (!plan.user_bound || plan.resolution == 1) return;
  plan.notices.emplace_back("validate.bound is checked only at the steps of output.resolution");
}

void note_many_steps(Plan& plan) {
  const std::size_t steps = plan.model.steps;
  if (steps < many_steps) return;
  std::vector<Remedy> remedies;
  if (plan.step_rows().rows() > many_steps) remedies.push_back(resolution_remedy(plan.step, steps));
  double bounding = 0;
  for (const BoundRow* bound : plan.bounds) bounding += bound_effort(plan, *bound).seconds;
  if (!plan.bounds.empty() &&
      (!remedies.empty() || bounding > std::max(1.0, plan.effort.seconds / 2))) {
    remedies.push_back(
        {{{"validate.bounds", "false"}}, "to compute no bound", remedies.empty() ? "set" : "also"});
  }
  if (remedies.empty()) return;
  plan.notices.push_back(message_of(
      {.problem = fmt::format("with {}, this run can be made quicker", counted(steps, "step")),
       .remedies = std::move(remedies)}));
}

}  // namespace

RowGaps row_gaps(const Experiment& experiment, const StepLength& step, std::size_t nodes,
                 std::size_t steps) {
  const auto gap = [&](std::string_view key) {
    return std::clamp<std::size_t>(key_in_steps<std::size_t>(experiment, key, step).value_or(1), 1,
                                   steps);
  };
  RowGaps gaps{gap("output.resolution"), gap("output.every")};
  if (gaps.every <= gaps.resolution) gaps.every = gaps.resolution;
  if (gaps.every % gaps.resolution != 0 && gaps.every < steps) {
    const std::size_t multiple = gaps.every / gaps.resolution * gaps.resolution;
    refuse_key("output.every",
               fmt::format("is {}, which is no multiple of the {} of output.resolution",
                           counted(gaps.every, "step"), counted(gaps.resolution, "step")),
               {{{{"output.every", std::to_string(multiple)}}}, advice("remove it")});
  }
  gaps.stride = stride_of(experiment, gaps, nodes, steps);
  return gaps;
}

Remedy resolution_remedy(const StepLength& step, std::size_t steps) {
  constexpr std::size_t most_rows = 500;
  const auto remedy = [steps](const Value& value, std::size_t gap) -> Remedy {
    return {{{"output.resolution", toml_text(value)}},
            "to keep " + counted(KeptSteps{steps, gap}.rows(), "row") + " of each table"};
  };
  for (const double seconds : {60, 600, 3600, 21'600, 86'400, 604'800}) {
    const double gap = seconds / step.seconds.value_or(HUGE_VAL);
    if (gap == std::floor(gap) && static_cast<double>(steps) <= gap * most_rows &&
        gap < static_cast<double>(steps)) {
      return remedy(span_text(seconds), static_cast<std::size_t>(gap));
    }
  }
  std::size_t gap = 10;
  while (steps > gap * most_rows) gap *= 10;
  return remedy(gap, gap);
}

void note_rows(Plan& plan) {
  if (plan.stride > plan.resolution && !checks_no_node(plan.experiment, plan.model.nodes())) {
    plan.notices.push_back(fmt::format(
        "to save memory, single nodes are counted and checked only every {}, and at the last",
        counted(plan.stride, "step")));
  }
  note_unchecked_cells(plan);
  note_many_steps(plan);
}

}  // namespace transnn::program
