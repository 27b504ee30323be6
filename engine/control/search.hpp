#pragma once

#include <cstddef>

#include "control/horizon.hpp"
#include "transnn/control.hpp"

namespace transnn {

struct RuleResult {
  /// The fixed point, or else the best plan that the rule met.
  Plan plan{};
  RuleOutcome outcome = RuleOutcome::stopped;
  std::size_t sweeps = 0;
};

/// Iterates the paper's rule from "nobody": vaccinate where Delta H < 0.
RuleResult follow_rule(Horizon& horizon);

/// A plan at least as good as `rule`, "nobody" and "everybody".
Plan refine_plan(Horizon& horizon, Plan rule);

/// About how much work the rule takes, and the refinement if it is asked for.
double search_work(double sweep_work, double choices, bool refine);

/// For estimates: the time of a unit of work, and the memory of a search for each node and step.
inline constexpr double seconds_per_work = 1e-9;
inline constexpr double plan_bytes_per_cell = 48;

}  // namespace transnn
