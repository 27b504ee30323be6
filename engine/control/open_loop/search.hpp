#pragma once

#include <cstddef>

#include "control/open_loop/horizon.hpp"
#include "transnn/control.hpp"

namespace transnn::open_loop {

struct RuleResult {
  /// The fixed point, or else the best rollout that the rule met.
  Rollout rollout{};
  RuleOutcome outcome = RuleOutcome::stopped;
  std::size_t sweeps = 0;
};

/// Iterates the paper's rule from "nobody": vaccinate where Delta H < 0.
RuleResult follow_rule(Horizon& horizon);

/// A rollout at least as good as `rule`, "nobody" and "everybody".
Rollout refine_schedule(Horizon& horizon, Rollout rule);

/// The paper's quantities along a rollout whose horizon is all of the model's steps.
Adjoint adjoint_along(const Model& model, Horizon& horizon, Rollout rollout,
                      const Monitor& monitor);

/// The paper's quantities for a model of no steps.
Adjoint adjoint_of_start(const Model& model);

/// About how much work the rule takes, and the refinement if it is asked for.
double search_work(double sweep_work, double choices, bool refine);

/// The time of a unit of work, and the memory of a search for each node and step.
inline constexpr double seconds_per_work = 1e-9;
inline constexpr double rollout_bytes_per_cell = 48;

}  // namespace transnn::open_loop
