// Rows and histories take memory in proportion to a batch's changes of state. So where those are
// recorded, a batch is cut as short as the changes so far suggest, even within a block. That
// changes no count.
#pragma once

#include <atomic>
#include <cstdint>

#include "sampling/batch.hpp"

namespace transnn::sampling {

/// About the most changes of state that one trajectory can have on average.
double most_changes(const Model& model);

/// What the recorders of one tally add to the memory of all the batches in flight.
double recording_bytes(const Model& model, const Recorded& recorded, std::uint64_t trajectories);

/// One thread may call `add` while another calls `cut`.
class BatchLimit {
 public:
  /// `keeps_moves`: whether the mode holds the histories of a whole block at once.
  BatchLimit(const Model& model, const SamplerSettings& settings, bool keeps_moves,
             std::size_t in_flight);

  /// Where a batch that would be [first, end) must end.
  std::uint64_t cut(std::uint64_t first, std::uint64_t end) const;
  /// Learns from a batch.
  void add(const Batch& batch);

 private:
  const Recorded& recorded_;
  bool keeps_moves_;
  double states_;
  double row_budget_;
  double move_budget_;
  /// They start with one trajectory of the most changes.
  double changes_;
  double trajectories_ = 1;
  std::atomic<double> mean_changes_;
};

}  // namespace transnn::sampling
