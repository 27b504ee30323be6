#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "sampling/draws1/block_state.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"

namespace transnn::sampling::draws1 {

/// What a policy sees when it decides.
struct Observation {
  std::size_t step = 0;
  std::size_t steps = 0;
  const BlockState& state;
  /// The trajectories of the block that are in use.
  const BitRow& trajectories;
};

/// Applies a policy to all trajectories of a block.
class Vaccinator {
 public:
  /// For each node its vaccinated trajectories, or null; empty if nobody is vaccinated at all. The
  /// result lasts until the next call.
  std::span<const BitRow* const> decide(const Policy& policy, const Observation& seen,
                                        const Monitor& monitor);

 private:
  BlockState& cleared_actions(std::size_t nodes);
  void point_at(const BlockState& rows);

  std::optional<BlockState> actions_;
  std::vector<const BitRow*> vaccinated_;
};

}  // namespace transnn::sampling::draws1
