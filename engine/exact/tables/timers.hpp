// In the exact chain, a measure gives each node a timer: 0 while it waits for the trigger, and then
// the steps since that fired, from 1. A last value marks a node that does not comply.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "exact/tables/phases.hpp"
#include "transnn/table.hpp"

namespace transnn::exact {

/// Whether a timer for each node is all the memory that the measure needs.
bool is_followed(const Measure& measure);
/// Throws `InputError` unless it is.
void require_followed(const Measure& measure);

class Timers {
 public:
  Timers(const Model& model, const Measure& measure);

  const Measure& measure() const { return *measure_; }
  /// How many values the node's timer can take.
  std::size_t values(Node node) const { return eligible_[node] ? running_ + 1 + may_refuse() : 1; }
  bool may_refuse() const { return measure_->coverage < 1; }
  std::size_t refusal() const { return running_ + 1; }

  /// Prepares `firing_chance` for this step.
  void begin(std::size_t step);
  /// The chance that the node's timer starts, if it is at 0.
  double firing_chance(Node node, std::span<const Phase* const> phases) const;
  bool covers(std::size_t step, Node node, std::size_t timer) const;
  /// The timer one step later.
  std::size_t tick(std::size_t timer) const;

 private:
  const Model* model_;
  const Measure* measure_;
  std::vector<bool> eligible_;
  /// The highest value of a running timer. A trigger by step needs none.
  std::size_t running_ = 0;
  bool restarts_ = false;
  /// For a trigger by step: when it fires for each node.
  std::vector<std::size_t> firing_steps_;
  /// For tracing: the chance that the row's node is not found if the column's enters the state.
  Table<double> missed_;
};

}  // namespace transnn::exact
