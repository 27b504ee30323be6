// Adds up the joint states of the exact chain for tables of states into an `ExactLaw`.
#pragma once

#include <span>
#include <vector>

#include "exact/tables/phases.hpp"
#include "transnn/exact.hpp"

namespace transnn::exact {

class TableSummary {
 public:
  TableSummary(const Model& model, const ExactSettings& settings);

  /// Adds one joint state, given by each node's phase.
  void observe(std::size_t step, std::span<const Phase* const> phases, double mass);
  void set_incidence(std::size_t step, double share) { result_.incidence[step] = share; }
  ExactLaw finish(const Control& control) &&;

 private:
  const Model& model_;
  Node nodes_;
  /// By state.
  std::vector<Compartment> compartments_;
  /// The mass so far, by step.
  std::vector<double> total_;
  ExactLaw result_;
};

}  // namespace transnn::exact
