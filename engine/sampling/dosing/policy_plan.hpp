#pragma once

#include <cstdint>
#include <optional>

#include "control/costs.hpp"
#include "sampling/dense/index_plan.hpp"
#include "sampling/sparse/sparse_rules.hpp"

namespace transnn::sampling {

/// Whether the policy needs the state written out at every step, even in the sparse mode: it is
/// consulted, or it is a rule that ranks its doses, sees the past or follows another model.
bool reads_planes(const Policy& policy, const Control& control, std::size_t nodes);

/// What such a policy adds to a block.
struct DosingEffort {
  double seconds = 0;
  double planes = 0;  ///< Memory, as so many planes.
};

DosingEffort dosing_effort(const Model& model, const Control& control, PolicyKind kind);

/// What stays the same from block to block under one policy.
struct PolicyPlan {
  PolicyKind kind;
  bool reads_planes;
  /// All the vaccinations of a schedule, and their cost in the units of `FixedCosts`.
  std::int64_t scheduled = 0;
  std::int64_t scheduled_units = 0;
  /// For the index rule.
  std::optional<IndexPlan> index{};
  ExposurePlan exposures{};

  /// `policy` must outlive it.
  PolicyPlan(const Policy& policy, const Control& control, const FixedCosts& costs,
             const SparsePlan& sparse, const ModePlan& modes, const Monitor& monitor);
};

}  // namespace transnn::sampling
