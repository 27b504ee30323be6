#pragma once

#include "plan/plan.hpp"

// What "auto" and the defaults come to. Each choice follows from a formula, never from a clock, so
// it is the same on every machine.
namespace transnn::program {

/// `Plan::stride`. It is 1 unless the tables would be huge and not all of them is to be written.
std::size_t stride_of(const Experiment& experiment, std::size_t nodes, std::size_t steps);

/// Chooses the trajectories, policies, floor, exact chain and bounds of a plan that has its model.
/// The job's `points` share what "auto" may spend. Throws `InputError`.
void make_choices(Plan& plan, const Network& network, double points);

}  // namespace transnn::program
