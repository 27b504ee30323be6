#pragma once

#include <cstddef>
#include <vector>

#include "sampling/sparse/frontier.hpp"
#include "transnn/rules.hpp"

namespace transnn::sampling {

/// What the index rule needs of each link and self-loop, in the sparse mode's order.
struct ExposurePlan {
  struct Threat {
    Exposure exposure{};
    /// `exposure.risk_averted()`, or negative if it is yet to be worked out.
    double risk_averted = 0;
  };
  std::vector<Threat> self_loops{};
  /// For each snapshot that has a sparse step.
  std::vector<std::vector<Threat>> links{};

  ExposurePlan() = default;
  ExposurePlan(const SparsePlan& plan, const std::vector<bool>& is_snapshot_used,
               const Control& control);
};

/// Applies the rules that each node follows by itself, at the cost of the infected nodes' links.
/// Each result lasts until the next call, and its doses are added to the lanes' totals.
class SparseRules {
 public:
  SparseRules(const SparsePlan& plan, const Frontier& frontier, LaneTotals& totals);

  Doses infected();
  Doses ring(std::size_t step);
  Doses index(std::size_t step, const IndexRule& rule, const ExposurePlan& exposures);
  /// Those of the last call.
  std::span<const NodeLane> dosed() const { return dosed_.all(); }

 private:
  /// Makes `chosen_`, without its repeats, the doses.
  Doses give();
  void sort_by_lane();
  void threaten(Node node, const ExposurePlan::Threat& threat);

  const SparsePlan& plan_;
  const Frontier& frontier_;
  LaneTotals& totals_;
  NodeLaneSet dosed_set_;
  BranchlessList<NodeLane> chosen_;
  BranchlessList<NodeLane> dosed_;

  // For the index rule, which takes one lane at a time.
  std::vector<NodeLane> sorted_;
  std::vector<ExposurePlan::Threat> threats_;
  std::vector<Node> threatened_;
};

}  // namespace transnn::sampling
