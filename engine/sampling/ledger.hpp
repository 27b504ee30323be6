#pragma once

#include <cstddef>
#include <cstdint>

#include "sampling/batch.hpp"
#include "sampling/block.hpp"
#include "sampling/sums.hpp"

namespace transnn::sampling {

/// Enters the census of one block under one policy in a batch, step by step. A lane is open while
/// it has a case. Where many are open, it goes through all lanes in loops that the compiler
/// vectorises. Otherwise it lists the open ones, so a trajectory that has died out costs nothing.
class Ledger {
 public:
  Ledger(const Model& model, bool has_costs) : model_(model), has_costs_(has_costs) {}

  /// Starts a block, with an empty census.
  void begin(PolicyCounts& counts);
  /// From now on `record` is about these lanes.
  void follow(Lanes lanes);
  void record(std::size_t step);
  /// Whether no lane that is followed has a case.
  bool is_over() const { return open_ == 0; }
  /// Enters the peaks of the lanes that were in use.
  void finish(Lanes used);
  /// Fills in I and V of each lane. `scheduled` vaccinations are added to each.
  void write_costs(std::int64_t scheduled, BlockCosts& costs) const;

  Census& census() { return census_; }

 private:
  bool has_case(std::size_t lane) const {
    return (census_.infected[lane] | census_.exposed[lane]) != 0;
  }
  /// `lane_at(index)` is each of so many lanes, which include the open ones.
  void record_lanes(std::size_t step, std::size_t size, auto lane_at);
  void record_outbreaks(std::size_t step, std::size_t size, auto lane_at);
  void list_open(std::size_t size, auto lane_at);

  const Model& model_;
  bool has_costs_;
  PolicyCounts* counts_ = nullptr;
  Census census_;
  Lanes followed_;
  std::size_t open_ = 0;
  bool is_listed_ = false;
  std::array<std::uint16_t, block_lanes> listed_{};
  /// With immunity: all ones for a lane that was open at the last record.
  LaneCounts was_open_{};
  std::array<std::int64_t, block_lanes> infections_{};
  LaneCounts peak_heights_{};
  /// The first step at that height.
  LaneCounts peak_steps_{};
};

}  // namespace transnn::sampling
