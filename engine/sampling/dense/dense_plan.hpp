#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "sampling/dense/link_plan.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"

namespace transnn::sampling {

/// The targets of one span, which may be none.
struct SpanLinks {
  const Section* section = nullptr;
  std::size_t first = 0;
  std::size_t last = 0;
};

struct SnapshotPlan {
  std::vector<Section> sections{};
  /// For each of `Snapshot::self_loops`.
  BernoulliList self_loops{};

  SpanLinks links_into(std::size_t span) const;
};

/// What the dense mode needs of a model.
struct DensePlan {
  const Model& model;
  ExponentialBits exponential;
  NodeBernoullis self_loops;
  NodeBernoullis activation;
  NodeBernoullis waning;
  /// Of probability beta: that a success survives a vaccination.
  BernoulliRecipe survives_dose;
  /// For each snapshot of the model, and empty for those that have no dense step.
  std::vector<SnapshotPlan> snapshots;

  DensePlan(const Model& of_model, const std::vector<bool>& is_snapshot_used, double beta,
            const Monitor& monitor);
};

}  // namespace transnn::sampling
