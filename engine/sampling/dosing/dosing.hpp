#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "sampling/counters.hpp"
#include "sampling/dosing/rationing.hpp"
#include "sampling/setup.hpp"

namespace transnn::sampling {

/// Decides the doses of one block under one policy, and sums each lane's cost. Doses last until the
/// next step, and are added to the lanes' totals.
class Dosing {
 public:
  Dosing(const Setup& setup, const Frontier& frontier, LaneTotals& totals, const Monitor& monitor);

  void begin(std::size_t policy, Lanes used);
  /// A policy that `reads_planes` must be asked at every step, in order, until `is_idle`.
  Doses from_planes(std::size_t step, const Planes& state);
  /// For the frontier's group of lanes.
  Doses from_lists(std::size_t step);
  /// Whether the policy gives no further dose that must be counted, while there is no case.
  bool is_idle() const;

  /// Adds the costs by node of those who are infected at this step.
  void charge(std::size_t step, const InfectedNodes& infected);
  /// Completes the doses and the costs of the lanes' totals.
  void finish(const LaneSums& infections);
  const BlockCosts& costs() const { return costs_; }

 private:
  const PolicyPlan& plan() const { return setup_.policies[policy_]; }
  const Policy& policy() const { return setup_.settings.policies[policy_]; }
  /// Keeps the state for later, and gives the one that the policy sees now.
  const Planes& delayed(std::size_t step, const Planes& state);
  /// Writes the policy's doses, whatever the budget, and counts them.
  LaneCounts decide(const Decision& decision);
  void add_units(const InfectedNodes& nodes, const std::vector<std::int64_t>& units);

  const Setup& setup_;
  const Frontier& frontier_;
  LaneTotals& totals_;
  const Monitor& monitor_;
  const DoseKernel& kernel_;
  std::size_t dosing_steps_;
  Rationing rationing_;
  std::optional<SparseRules> sparse_rules_;
  Plane doses_;
  /// Step k is at k modulo the delay plus one.
  std::vector<Planes> past_;

  // Of the present block and policy.
  std::size_t policy_ = 0;
  Lanes used_;
  /// For how many more steps the policy will see a case that it has been told of.
  std::size_t news_left_ = 0;
  BlockCosts costs_;
  std::array<double, block_lanes> lane_costs_{};
};

}  // namespace transnn::sampling
