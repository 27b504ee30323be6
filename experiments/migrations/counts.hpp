#pragma once

#include "plan/plan.hpp"
#include "results/checkpoint.hpp"

// Stored runs whose network no key of today gives. Only their counts are left.
namespace transnn::program::migrations {

/// A plan that knows no links, and so asks for no bound, exact chain or floor. `experiment` is the
/// stored one, and `stored` has samples. Throws `InputError` if labels are needed but not known.
Plan plan_of_counts(const Experiment& experiment, const Checkpoint& stored, const Monitor& monitor);

/// The policies of such a plan by their kinds and schedules. None of them can be sampled.
std::vector<Policy> stored_policies(const Plan& plan, const Solutions& solutions);

}  // namespace transnn::program::migrations
