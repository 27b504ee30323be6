#pragma once

#include "plan/plan.hpp"
#include "support/system.hpp"

// What "auto" and the defaults come to. Each choice follows from a formula, never from a clock, so
// it is the same on every machine.
namespace transnn::program {

/// Chooses the trajectories, policies, floor, exact chain and bounds of a plan that has its model.
/// The job's `points` share what "auto" may spend. Throws `InputError`.
void make_choices(Plan& plan, const LoadedNetwork& loaded, const MemoryLimit& memory,
                  double points);

}  // namespace transnn::program
