#pragma once

#include "control/trajectory.hpp"

namespace transnn {

using Frontier = ThreatenedNodes;

}  // namespace transnn
