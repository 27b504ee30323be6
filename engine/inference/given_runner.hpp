// Samples trajectories given observations, and shows them to the event-driven mode's recorders.
//
// The trajectories [f N, (f + 1) N) are the particles of filter f. A filter keeps some of them,
// each drawn by its weight, and their number is in proportion to its likelihood. So sums over all
// that are kept tend to the conditional law however small the filters are, and they are still
// integers. A kept trajectory takes one of the filter's numbers, so a range may end within a
// filter.
#pragma once

#include <cstdint>
#include <functional>

#include "inference/particle_filter.hpp"
#include "sampling/events/event_runner.hpp"

namespace transnn::inference {

class GivenRunner {
 public:
  /// As for `EventRunner`, but that any thread may call `on_progress`.
  GivenRunner(const sampling::EventSetup& setup, std::function<void(std::uint64_t)> on_progress);

  sampling::Batch run(std::uint64_t first, std::uint64_t end);

 private:
  void run_rejection(sampling::Batch& batch);
  void run_filter(std::uint64_t filter, sampling::Batch& batch);
  /// Takes the baseline's trajectory from the last stop to step T in every scenario, and counts it.
  /// So many were kept of its family before it.
  void keep(std::uint64_t number, std::uint64_t key, std::uint64_t kin, sampling::Batch& batch);
  bool needs_infectors(std::uint64_t number) const {
    return settings_.recorded.needs_infectors(number);
  }

  const SamplerSettings& settings_;
  std::uint64_t key_;
  std::function<void(std::uint64_t)> on_progress_;
  Likelihood likelihood_;
  ParticleFilter filter_;
  sampling::EventRunner events_;
  /// One for each tally.
  std::vector<sampling::EventTrajectory> trajectories_;
  // The batch's counters of these names.
  SumList families_;
  TrajectoryRows filters_;
};

}  // namespace transnn::inference
