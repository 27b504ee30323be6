#pragma once

#include <functional>
#include <vector>

#include "base/work.hpp"
#include "choosing/paths.hpp"
#include "sampling/events/event_runner.hpp"

namespace transnn::choosing {

/// The most that an epidemic can cost: every node or, for SIS, every node-step.
inline double most_cost(const Model& model) {
  return static_cast<double>(model.nodes()) *
         static_cast<double>(row_of(model.process).immunity ? 1 : model.steps);
}

/// Follows epidemics of any model forward, on one thread, and keeps only what each costs.
class Follower {
 public:
  /// The plan and the monitor, which is only polled, must outlive it.
  Follower(const EventPlan& plan, std::uint64_t key, const Monitor& monitor)
      : plan_(&plan),
        key_(key),
        lockstep_(sampling::lockstep_of(plan.model, {})),
        pacer_(monitor) {}

  /// Calls `visit(number, cost)` for the trajectories [first, end). `first_case(number)` is a node,
  /// or `nobody` for the model's own start.
  void follow(std::uint64_t first, std::uint64_t end, auto first_case, auto visit) {
    const bool by_size = row_of(plan_->model.process).immunity;
    const sampling::WorkReport report = [this](std::uint64_t work) { pacer_.poll(work + 1); };
    while (first < end) {
      const std::size_t count = std::min<std::uint64_t>(lockstep_, end - first);
      while (trajectories_.size() < count) {
        trajectories_.emplace_back(*plan_, key_,
                                   lockstep_ == 1 ? plan_->steps : std::min(plan_->steps, 512U));
      }
      for (std::size_t place = 0; place < count; ++place) {
        work_ -= trajectories_[place].work();
        trajectories_[place].start(first + place, false, first_case(first + place));
      }
      const std::span together(trajectories_.data(), count);
      sampling::finish_together(*plan_, together, report);
      for (sampling::EventTrajectory& trajectory : together) {
        const sampling::History history = trajectory.history();
        work_ += trajectory.work() + history.changes.size() + start_work;
        visit(first++, by_size ? history.final_size : history.infections);
      }
      // A function sees every node at every step.
      if (lockstep_ > 1) work_ += count * plan_->model.nodes() * plan_->steps / 16;
    }
  }

  std::uint64_t work() const { return work_; }

 private:
  static constexpr std::uint64_t start_work = 4;

  const EventPlan* plan_;
  std::uint64_t key_;
  std::size_t lockstep_;
  Pacer pacer_;
  std::vector<sampling::EventTrajectory> trajectories_;
  std::uint64_t work_ = 0;
};

}  // namespace transnn::choosing
