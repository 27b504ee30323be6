#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "sampling/batch.hpp"
#include "sampling/block.hpp"
#include "sampling/sums.hpp"

namespace transnn::sampling {

/// Enters the census of one block under one policy in a batch, step by step. It follows only the
/// lanes that still have a case, so a trajectory that has died out costs it nothing.
class Ledger {
 public:
  explicit Ledger(const Model& model) : model_(model) {}

  /// Starts a block, with an empty census.
  void begin(PolicyCounts& counts);
  /// From now on `record` is about these lanes.
  void follow(Lanes lanes);
  void record(std::size_t step);
  /// Whether no lane that is followed has a case.
  bool is_over() const { return open_.empty(); }
  /// Enters the peaks of the lanes that were in use.
  void finish(Lanes used);
  /// Fills in I and V of each lane. `scheduled` vaccinations are added to each.
  void write_costs(std::int64_t scheduled, BlockCosts& costs) const;

  Census& census() { return census_; }

 private:
  void record_outbreaks(std::size_t step);

  const Model& model_;
  PolicyCounts* counts_ = nullptr;
  Census census_;
  std::vector<std::uint16_t> open_;
  std::array<std::int64_t, block_lanes> infections_{};
  /// The height, and below it the step's complement, so that the largest is the first peak.
  std::array<std::uint64_t, block_lanes> peaks_{};
};

}  // namespace transnn::sampling
