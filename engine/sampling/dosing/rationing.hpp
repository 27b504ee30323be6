#pragma once

#include <cstdint>

#include "sampling/dosing/dose_kernel.hpp"
#include "transnn/monitor.hpp"

namespace transnn::sampling {

/// Takes back the doses of a rule that the budget leaves no room for, as `choose_doses` does.
class Rationing {
 public:
  Rationing(const Control& control, const DoseKernel& kernel, const Monitor& monitor)
      : control_(control), kernel_(kernel), monitor_(monitor) {}

  /// `doses` has the number in each lane, and is lowered with them.
  void apply(const Policy& policy, const Decision& decision, LaneCounts& doses);

 private:
  void list_claims(const Policy& policy, const Decision& decision, const BitRow& over);
  void ration_group(const Decision& decision, std::size_t group, std::uint64_t over);
  void guess_below(std::uint32_t cut);

  const Control& control_;
  const DoseKernel& kernel_;
  const Monitor& monitor_;
  Claims claims_;
  GroupClaims group_;
  DoseClasses classes_;
  /// The nodes that cannot reach this rank are left out at first. It changes only the speed.
  std::uint32_t guessed_cut_ = 0;
};

}  // namespace transnn::sampling
