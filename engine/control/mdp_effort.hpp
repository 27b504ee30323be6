#pragma once

#include <cstddef>

namespace transnn {

/// How many threads may minimise at once, so that their tensors stay within `mdp_effort`.
std::size_t most_minimisers(std::size_t nodes);

}  // namespace transnn
