#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "sampling/kernel.hpp"
#include "sampling/sums.hpp"
#include "sampling/vaccinator.hpp"
#include "transnn/sampler.hpp"

namespace transnn::sampling {

/// All that stays the same from block to block.
struct Setup {
  const Model& model;
  SamplerSettings settings;
  Kernel kernel;
  ModelPlan plan;

  /// Throws `InputError` for an unknown SIMD target.
  Setup(const Model& of_model, SamplerSettings with);
  KeptSteps kept() const { return {model.steps, settings.every}; }
};

/// The most blocks whose counts fit 16 bits.
inline constexpr std::uint64_t most_batch_blocks = 0xffff / block_trajectories;

/// The counts of a few consecutive blocks. They are narrow, since several batches are in flight.
struct Batch {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  /// For each policy, as in `Tally`.
  std::vector<Table<std::uint16_t>> infected{};
  std::vector<std::vector<std::vector<Frequency>>> totals{};
  Table<CostSums> costs{};
};

/// Adds the batch that begins where the samples end.
void add_batch(Samples& samples, const Batch& batch);

/// Runs one block at a time, on as many threads as are idle. It owns the blocks' working memory.
class BlockRunner {
 public:
  /// `on_steps` is told of finished steps, every few milliseconds of work.
  BlockRunner(const Setup& setup, const Monitor& monitor,
              std::function<void(std::uint64_t)> on_steps);

  /// The trajectories [first, end), of at most `most_batch_blocks` blocks.
  Batch run(std::uint64_t first, std::uint64_t end);

  /// X(T) in the last block that was run, under the last policy.
  const BlockState& final_state() const { return now_; }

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

}  // namespace transnn::sampling
