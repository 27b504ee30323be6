#pragma once

#include "sampling/dense/kernel.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"

namespace transnn::sampling {

/// Sets the doses that a policy gives in these lanes. It is called once for each distinct state.
void call_feedback(const Feedback& feedback, const Decision& decision, Lanes lanes,
                   const Monitor& monitor);

/// Writes the doses that an `ActionTable` or a `Feedback` gives in these lanes, and none in others.
void consult(const Policy& policy, const Decision& decision, Lanes lanes, const Monitor& monitor);

}  // namespace transnn::sampling
