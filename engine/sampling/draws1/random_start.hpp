#pragma once

#include <cstddef>

#include "sampling/draws1/block_state.hpp"
#include "sampling/streams.hpp"
#include "transnn/monitor.hpp"

namespace transnn::sampling::draws1 {

/// Sets `state` to exactly `count` uniformly chosen nodes in each of these trajectories.
void choose_start(std::size_t count, StreamKey key, const BitRow& trajectories, BlockState& state,
                  const Monitor& monitor);

}  // namespace transnn::sampling::draws1
