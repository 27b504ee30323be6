// The draws of release 1.0, which `sampling.draws = 1` repeats bit for bit. Nothing in this folder
// may change a count, so it shares only the tallies and the random tables with the present draws.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "sampling/batch.hpp"
#include "sampling/draws1/kernel.hpp"
#include "sampling/draws1/vaccinator.hpp"
#include "sampling/sums.hpp"
#include "transnn/sampler.hpp"

namespace transnn::sampling::draws1 {

/// All that stays the same from block to block. `model` and `settings` must outlive it.
struct Setup {
  const Model& model;
  const SamplerSettings& settings;
  Kernel kernel;
  ModelPlan plan;

  Setup(const Model& of_model, const SamplerSettings& with);
  KeptSteps kept() const { return {model.steps, settings.every}; }
};

/// `policies` is 0 without control.
Pace pace_of(const Model& model, std::size_t policies);

/// Runs one block at a time, on as many threads as are idle. It owns the blocks' working memory.
class BlockRunner {
 public:
  /// `on_steps` is told of finished steps, every few milliseconds of work.
  BlockRunner(const Setup& setup, const Monitor& monitor,
              std::function<void(std::uint64_t)> on_steps);

  /// The trajectories [first, end), at most `most_batch_trajectories`.
  Batch run(std::uint64_t first, std::uint64_t end);

 private:
  BlockCosts run_policy(std::size_t policy, Batch& batch);
  StepTask start_task();
  StepTask step_task(const Policy& policy, std::size_t step);
  void advance(const StepTask& task);
  StepKeys keys(Purpose plain, Purpose vaccinated, std::size_t step) const;

  /// Of the current block: the trajectories in use. The others never get infected.
  BitRow trajectories_{};
  StepTotals step_totals_;
  StepTotals run_totals_;
  const Setup& setup_;
  const Monitor& monitor_;
  std::function<void(std::uint64_t)> on_steps_;
  std::uint64_t unreported_steps_ = 0;
  std::uint64_t block_ = 0;
  BlockState now_;
  BlockState next_;
  Vaccinator vaccinator_;
  std::vector<Frequency> frequencies_;
  std::vector<std::uint16_t> unkept_;
};

}  // namespace transnn::sampling::draws1
