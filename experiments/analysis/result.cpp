#include "transnn/result.hpp"

#include <algorithm>
#include <cmath>

#include "methods/bounds.hpp"
#include "methods/checks.hpp"
#include "settings/grid.hpp"
#include "support/words.hpp"

namespace transnn {

Outlook outlook_of(double radius_lower, double radius_upper) {
  if (radius_upper < 1) return Outlook::dies_out;
  return radius_lower > 1 ? Outlook::may_last : Outlook::undecided;
}

Outlook Result::outlook() const {
  return radius ? outlook_of(radius->lower, std::fmin(radius->upper, pair_radius))
                : Outlook::undecided;
}

bool Result::has_examples() const {
  constexpr std::size_t max_example_nodes = 50;
  return comparison && process == Process::sis && network.nodes <= max_example_nodes &&
         checked_every == 1 && network.links_known;
}

bool Result::has_latency() const {
  if (process != Process::table) return row_of(process).latency;
  return std::ranges::count(states, Compartment::exposed, &ShownState::counts_as) > 0;
}

const Epidemic& Result::epidemic(std::string_view policy) const {
  std::vector<std::string> names;
  for (const Epidemic& known : epidemics) {
    if (known.policy == policy) return known;
    names.push_back(known.policy);
  }
  throw InputError("the policy " + std::string(policy) + " was not compared; " +
                   program::suggestion(policy, names));
}

Findings all_checks(const Result& result) {
  Findings checks = result.checks;
  for (std::size_t index = 0; index < result.scenario_runs.size(); ++index) {
    for (const auto& [name, check] : result.scenario_runs[index]->checks) {
      checks.push_back({name + "." + result.scenarios[index + 1].name, check});
    }
  }
  if (!result.comparison) return checks;
  for (const PolicyResult& policy : result.comparison->policies) {
    if (policy.policy == "none") continue;
    for (const auto& [name, check] : policy.checks) {
      checks.push_back({name + "." + policy.policy, check});
    }
  }
  return checks;
}

bool is_shown(const Summary& summary, std::string_view name, const Finding& check) {
  // A sweep can fail at the only points where a check is guaranteed.
  return program::is_heeded(name, check.guaranteed,
                            summary.settings["validate"]["unproven"] == true) ||
         (summary.failed && check.across && check.verdict == Verdict::violated);
}

Findings shown_checks(const Summary& summary, Findings checks) {
  std::erase_if(checks,
                [&](const auto& check) { return !is_shown(summary, check.name, check.value); });
  return checks;
}

bool shows_bound(const Summary& summary, std::string_view bound) {
  const program::BoundRow* row = program::find_bound(bound);
  const Finding* check = row != nullptr ? find_named(summary.checks, row->check()) : nullptr;
  return check != nullptr && is_shown(summary, row->check(), *check);
}

Value::List point_values(const SweepResult& sweep, std::size_t row) {
  Value::List values;
  for (const std::size_t position : program::point_positions(sweep.axes, row)) {
    values.push_back(sweep.axes[values.size()].shown[position]);
  }
  return values;
}

}  // namespace transnn
