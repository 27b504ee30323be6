// A bootstrap particle filter. Between two observations each particle goes on with fresh draws; at
// an observation the particles are weighed by its chance, and resampled. The product of the mean
// weights estimates the likelihood without bias.
//
// A particle holds only its present states. Its past is the chain of its ancestors' keys, from
// which `replay` draws it again, whole.
#pragma once

#include <tbb/enumerable_thread_specific.h>

#include <cstdint>
#include <functional>
#include <vector>

#include "inference/likelihood.hpp"
#include "sampling/events/event_trajectory.hpp"

namespace transnn::inference {

struct FilterRun {
  double log_likelihood = 0;
  /// How many stops some particle passed, and the log-likelihood of those.
  std::uint32_t passed = 0;
  double log_passed = 0;
  /// The observation that the fewest particles agreed with: its stop, and its index there.
  std::uint32_t weakest_stop = 0;
  std::uint32_t weakest = 0;
  /// The chance that two particles, drawn by their weights, began as the same one. Its inverse is
  /// their effective number, and it is about 1 - exp(-v) for a log-likelihood of variance v.
  double kinship = 1;
  /// On one core, by a formula.
  double seconds = 0;
  double bytes = 0;
};

class ParticleFilter {
 public:
  /// The plan and the likelihood must outlive it. Any thread may call `poll`, which may throw.
  ParticleFilter(const sampling::EventPlan& plan, const Likelihood& likelihood,
                 std::function<void()> poll);

  /// It depends on the key and the number of particles alone, and not on the threads.
  FilterRun run(std::uint64_t key, std::uint32_t particles);

  // These three are of the last run, if its likelihood is above 0.

  /// The particle at this quantile of the last weights.
  std::uint32_t pick(double quantile) const;
  /// The one that it began as.
  std::uint32_t family(std::uint32_t particle) const { return present_[particle].family; }
  /// Takes the trajectory to the last stop, as this particle went.
  void replay(std::uint32_t particle, sampling::EventTrajectory& trajectory, bool with_infectors);

  /// Rejection sampling: takes the trajectory to the last stop and says so, with a chance that is
  /// its likelihood over `Likelihood::log_most`.
  bool accepts(std::uint64_t key, sampling::EventTrajectory& trajectory, bool with_infectors) const;

  /// Takes a trajectory from the last stop to step T.
  void go_on(std::uint64_t key, sampling::EventTrajectory& trajectory) const;

  /// Any that is used here must be made so.
  static sampling::EventTrajectory make_trajectory(const sampling::EventPlan& plan) {
    return {plan, 0, plan.steps};
  }
  /// The key of what follows the last stop, for the `index`-th trajectory that a filter keeps.
  static std::uint64_t future_key(std::uint64_t key, std::uint32_t index) {
    return sampling::subkey(key, sampling::never, index);
  }

 private:
  struct Particle {
    sampling::EventTrajectory::Paused paused{};
    std::uint32_t number = 0;
    std::uint32_t family = 0;
    Weight weight{};
    std::uint64_t work = 0;
  };

  /// From the stop before this one, or from the start.
  void go_to(std::uint32_t stop, std::uint64_t key, sampling::EventTrajectory& trajectory,
             bool with_infectors) const;
  void advance(sampling::EventTrajectory& trajectory, std::uint32_t step) const;
  void move(std::uint32_t stop, std::uint32_t index, sampling::EventTrajectory& trajectory);
  /// Sums the weights, and returns their effective number.
  double add_weights(FilterRun& found);
  void resample(std::uint32_t stop);

  std::uint32_t steps_;
  const Likelihood& likelihood_;
  std::function<void()> poll_;
  tbb::enumerable_thread_specific<sampling::EventTrajectory> trajectories_;
  std::uint64_t key_ = 0;
  std::vector<Particle> present_;
  std::vector<Particle> before_;
  /// For each stop and particle: the particle of the stop before that it came from.
  Table<std::uint32_t> parents_;
  /// The running sums of the weights.
  std::vector<double> sums_;
};

}  // namespace transnn::inference
