// What sampling takes, by formulas, and how the pipeline therefore cuts it up. None of it changes a
// count.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

#include "sampling/setup.hpp"

namespace transnn::sampling {

/// The time and memory that one block takes under all the policies.
struct BlockEffort {
  double seconds = 0;
  double runner_bytes = 0;  ///< Of each batch in flight, without its counts.
  double plan_bytes = 0;
  /// In the event-driven mode, where a batch may have any length: what a batch takes beyond its
  /// trajectories, and what each of those adds to its counts until they are written out.
  bool has_histories = false;
  double batch_seconds = 0;
  double listed_bytes = 0;
  /// The largest final size that is to be expected.
  double most_cases = HUGE_VAL;
};

BlockEffort block_effort_of(const Setup& setup);

/// From the model alone, without a pilot: the growth of the epidemic is guessed, on the high side.
BlockEffort guess_block_effort(const Model& model, const SamplerSettings& settings);

/// Threads share a block's dense steps once separate blocks would take much memory, so that memory
/// does not grow with the threads.
std::size_t batches_in_flight(const Model& model, const SamplerSettings& settings,
                              const BlockEffort& block);

/// Quick blocks travel together, so that joining them in order stays a small part of the work.
/// It is whole blocks, but in the event-driven mode.
std::uint64_t trajectories_a_batch(const BlockEffort& block, std::uint64_t trajectories);

Effort effort_of(const Model& model, const SamplerSettings& settings, const BlockEffort& block,
                 std::uint64_t trajectories);

}  // namespace transnn::sampling
