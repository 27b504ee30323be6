#pragma once

#include <optional>
#include <string>
#include <vector>

#include "experiment/policies.hpp"
#include "transnn/bounds.hpp"
#include "transnn/checks.hpp"
#include "transnn/exact.hpp"

namespace transnn::program {

/// The epidemic under one policy. Tables that are not computed are empty.
struct Process {
  std::string policy;
  const Tally& tally;
  CellIntervals intervals;
  std::vector<StepSummary> steps{};
  Table<double> transnn{};
  Table<double> linear{};
  std::optional<ExactLaw> exact{};
  std::optional<BoundCheck> transnn_check{};
  std::optional<BoundCheck> linear_check{};
  std::optional<BoundCheck> user_check{};
  std::optional<Check> agreement{};
  CostClaim known_costs{};
};

/// All that follows from an experiment's samples, which must outlive it.
struct Analysis {
  /// In the order of `sampled_policies`, so the first is uncontrolled.
  std::vector<Process> processes{};
  SpectralRadius radius{};
  std::optional<CostOrderCheck> cost_order{};
};

Analysis analyse(const Experiment& experiment, const Solutions& solutions,
                 const SamplerSettings& sampled, const Samples& samples, const Stages& stages);

/// The mean over nodes at one step, unless the table is empty.
std::optional<double> step_mean(const Table<double>& table, std::size_t step);

}  // namespace transnn::program
