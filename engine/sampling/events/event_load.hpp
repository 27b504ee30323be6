// How much work a trajectory of the event-driven mode is, from a pilot run or from the model alone.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "sampling/block_effort.hpp"
#include "sampling/events/event_runner.hpp"

namespace transnn::sampling {

struct EventLoad {
  // The means of a trajectory.
  double changes = 0;
  double candidates = 0;
  /// The events that changed nothing, and the measures' work.
  double other_work = 0;
  /// The largest final size.
  double most_cases = 0;
  /// For equal parts of the steps that the longest trajectory took: the mean node-steps in states
  /// that transmit or end. Only a pilot gives these.
  std::vector<double> busy_steps{};
  std::size_t part_steps = 1;

  double seconds(const Model& model) const;
};

/// Follows a few trajectories, with draws of their own and without calling any function. It takes a
/// few milliseconds, or a few times as long as the plan did.
EventLoad pilot_load(const EventPlan& plan, const Monitor& monitor);
/// It takes every node to be infected, which is on the high side.
EventLoad guess_load(const Model& model);

/// The mean steps that a node takes to pass once through each state that ends, each at most T.
double course_steps(const Model& model);

/// `loads` has one for each tally.
BlockEffort event_effort(const Model& model, const SamplerSettings& settings,
                         std::span<const EventLoad> loads);

}  // namespace transnn::sampling
