#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "sampling/dense/bernoulli.hpp"
#include "sampling/dense/link_plan.hpp"
#include "sampling/dense/table_plan.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"

namespace transnn::sampling {

/// The section is null for a span without links.
struct SpanLinks {
  const Section* section = nullptr;
  SpanBundles bundles{};
};

inline constexpr std::size_t most_moves = 3;

struct SnapshotPlan {
  std::vector<Section> sections{};
  /// For each of `Snapshot::self_loops`.
  BernoulliList self_loops{};

  SpanLinks links_into(std::size_t span) const;
};

/// What the dense mode needs of a model.
struct DensePlan {
  const Model& model;
  /// The self-loop, and then activation and waning where the process has them. Empty unless those
  /// are alike for all nodes, and there is no reinfection.
  std::vector<FixedChance> moves;
  NodeBernoullis self_loops;
  NodeBernoullis activation;
  NodeBernoullis waning;
  /// Of probability beta: that a success survives a vaccination.
  NodeBernoullis survives_dose;
  /// For each snapshot of the model, and empty for those that have no dense step.
  std::vector<SnapshotPlan> snapshots;
  /// With `Model::states`. It replaces the moves above.
  std::optional<TablePlan> table{};

  DensePlan(const Model& of_model, const std::vector<bool>& is_snapshot_used,
            const Control& control, const Monitor& monitor);
};

}  // namespace transnn::sampling
