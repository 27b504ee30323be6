#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "sampling/recorder.hpp"

namespace transnn::sampling {

/// Shows the steps of one block under one policy to its recorders. While many lanes have a case it
/// shows them all. Then it lists those that do, so a trajectory that has died out costs nothing.
class Recording {
 public:
  Recording(const Model& model, const SamplerSettings& settings);

  /// The stepping modes keep these up to date.
  LaneTotals& totals() { return totals_; }
  /// With costs: each lane's infected node-steps, in steps 0..T-1.
  const LaneSums& infections() const { return infections_; }

  /// Starts a block in which nobody is infected yet. The totals keep which lanes it has.
  void begin(const Recorders& recorders);
  /// From now on `record` is about these lanes.
  void follow(Lanes lanes) { shown_ = LaneSet(lanes); }
  /// Stops following the lanes without a case, once those are most of them.
  void drop_ended();
  void record(std::size_t step, const InfectedNodes& infected);
  /// Whether all the lanes that were followed have been dropped, since none has a case.
  bool is_over() const { return shown_.size() == 0; }

 private:
  const Model& model_;
  bool has_costs_;
  const Recorders* recorders_ = nullptr;
  LaneTotals totals_;
  LaneSums infections_{};
  LaneSet shown_;
  std::array<std::uint16_t, block_lanes> running_{};
};

}  // namespace transnn::sampling
