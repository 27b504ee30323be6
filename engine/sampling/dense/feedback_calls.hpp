#pragma once

#include "sampling/dense/kernel.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"

namespace transnn::sampling {

/// Writes the doses that an `ActionTable` or a `Feedback` gives in these lanes, and none in others.
void consult(const Policy& policy, const Decision& decision, Lanes lanes, const Monitor& monitor);

}  // namespace transnn::sampling
