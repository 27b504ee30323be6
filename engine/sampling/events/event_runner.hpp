#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "sampling/batch.hpp"
#include "sampling/events/event_trajectory.hpp"
#include "sampling/events/first_passage.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {

/// A batch of the event-driven mode may be this long, so that what it costs for each row is a small
/// part of its work.
inline constexpr std::uint64_t most_event_trajectories = 1 << 22;

/// All that stays the same from batch to batch. The models and `settings` must outlive it.
struct EventSetup {
  const SamplerSettings& settings;
  /// One for each tally.
  std::deque<EventPlan> plans{};
  std::vector<RecorderFactory> recorders = all_recorders();

  /// Throws `InputError` and `Cancelled`.
  EventSetup(const Model& model, const SamplerSettings& with, const Monitor& monitor);
};

/// How many trajectories advance together. It is 1 unless a function is a trigger, which is called
/// once for all of them at each step.
std::size_t lockstep_of(const Model& model, const SamplerSettings& settings);

/// Takes trajectories that have started to step T, and calls the functions that are triggers.
void finish_together(const EventPlan& plan, std::span<EventTrajectory> trajectories,
                     const WorkReport& report);

/// Runs a batch at a time, each trajectory in every scenario. It owns the working memory.
class EventRunner {
 public:
  /// `on_progress` is told of finished trajectories every few milliseconds of work, even of none.
  EventRunner(const EventSetup& setup, std::function<void(std::uint64_t)> on_progress);

  /// The trajectories [first, end), at most `most_event_trajectories`.
  Batch run(std::uint64_t first, std::uint64_t end);

  // The parts of `run`, for a caller that draws the trajectories itself.
  Batch begin(std::uint64_t first, std::uint64_t end);
  /// Records `history_of(tally)` for each tally, and says so. The baseline's decides whether a
  /// trajectory is counted at all.
  bool count(auto history_of, Batch& batch) {
    for (std::size_t index = 0; index < scenarios_.size(); ++index) {
      Scenario& scenario = scenarios_[index];
      scenario.history = history_of(index);
      if (index == 0 && scenario.history.final_size < setup_.settings.given_final_size)
        return false;
      if (index > 0) scenario.history.previous = &scenarios_[index - 1].history;
      record(scenario, batch.policies[index]);
    }
    ++batch.counted;
    return true;
  }
  void finish(Batch& batch);

 private:
  /// What is kept for one tally.
  struct Scenario {
    const EventPlan& plan;
    std::vector<EventTrajectory> trajectories{};
    /// It stands in for those where it can.
    std::optional<FirstPassage> passage{};
    /// Of the trajectories that were sampled last.
    std::vector<History> histories{};
    Recorders recorders{};
    History history{};
  };

  /// Samples so many trajectories from `first` on, up to step T.
  void sample(Scenario& scenario, std::uint64_t first, std::size_t count);
  void record(Scenario& scenario, PolicyCounts& counts) const;
  void report(std::uint64_t work);

  const EventSetup& setup_;
  std::function<void(std::uint64_t)> on_progress_;
  std::size_t lockstep_;
  NextRow next_row_;
  std::vector<Scenario> scenarios_;
  std::uint64_t unreported_trajectories_ = 0;
  std::uint64_t unreported_work_ = 0;
};

}  // namespace transnn::sampling
