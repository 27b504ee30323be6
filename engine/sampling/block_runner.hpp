#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

#include "sampling/dosing/dosing.hpp"
#include "sampling/recording.hpp"
#include "sampling/setup.hpp"

namespace transnn::sampling {

/// Runs one block at a time, each step in the mode that the setup says. It owns the working memory,
/// and allocates the planes only once they are needed.
class BlockRunner {
 public:
  /// `on_steps` is told of finished steps, every few milliseconds of work.
  BlockRunner(const Setup& setup, const Monitor& monitor,
              std::function<void(std::uint64_t)> on_steps);

  /// The trajectories [first, end), at most `most_batch_trajectories`.
  Batch run(std::uint64_t first, std::uint64_t end);

 private:
  void run_policy(const Recorders& recorders);
  /// Runs the block once without counting, and drops the lanes that fail the condition. It gives
  /// their number.
  std::size_t drop_small_outbreaks();
  void start_in_planes();
  /// Takes the steps [step, end). With `is_start` it first draws X(0), and else it reads the
  /// planes.
  void run_sparse(std::size_t step, std::size_t end, bool is_start);
  void run_group(std::size_t step, std::size_t end, const Doses& decided);
  void record_sparse(std::size_t step, const Protection& protection = {});
  void record_dense(std::size_t step, const Protection& protection = {});
  void run_dense(std::size_t step);
  bool is_finished();
  /// Notes that the policy has so many steps behind it, and that so many entries or rows were
  /// visited.
  void report(std::size_t steps_done, std::size_t work);

  const PolicyPlan& policy() const { return setup_.policies[policy_]; }
  KeptSteps kept() const {
    return is_trial_ ? KeptSteps{setup_.model.steps, setup_.model.steps + 1} : setup_.kept();
  }
  DenseBlock& dense();

  const Setup& setup_;
  const Monitor& monitor_;
  std::function<void(std::uint64_t)> on_steps_;
  Recording recording_;
  Frontier frontier_;
  Dosing dosing_;
  std::optional<DenseBlock> dense_;
  std::optional<LaneHistories> histories_;
  std::uint64_t unreported_steps_ = 0;
  std::size_t unreported_work_ = 0;

  // Of the present block and policy.
  BlockKeys keys_;
  Lanes used_;
  std::size_t policy_ = 0;
  PolicyCounts* counts_ = nullptr;
  std::size_t steps_done_ = 0;
  bool is_trial_ = false;
};

}  // namespace transnn::sampling
