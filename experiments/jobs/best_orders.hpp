#pragma once

#include "jobs/job.hpp"

namespace transnn::program {

/// Chooses the nodes of each measure whose order is "best", in the plan and its scenarios, on all
/// of `team`. A choice that `saved` or the job already has is not made again, and `saved` gets all.
void settle_best_orders(const Job& job, const Team& team, Plan& plan, SavedRun& saved,
                        const Stages& stages);

}  // namespace transnn::program
