#pragma once

#include "plan/plan.hpp"
#include "results/checkpoint.hpp"

namespace transnn::program {

/// Leaves the saved samples with the rows that the plan counts. Throws `InputError`, which names
/// `folder`, if they lack some of those.
void thin_saved_rows(const Plan& plan, Checkpoint& saved, const fs::path& folder);

}  // namespace transnn::program
