#pragma once

#include "plan/plan.hpp"
#include "plan/source.hpp"

// From an experiment of one run, as `checked_experiment` gives it, to its plan. Both throw
// `InputError`, also for a job that `memory` cannot hold.
namespace transnn::program {

Source load_source(const Experiment& experiment, const MemoryLimit& memory, const Monitor& monitor);

/// `sweep` has the axes of the job of which this run is one point.
Plan prepare_plan(const Experiment& experiment, const Source& source, const MemoryLimit& memory,
                  std::span<const Axis> sweep = {}, const Monitor& monitor = {});

/// Where a half width asks for fewer trajectories than are saved, takes all of those.
void keep_saved_trajectories(Plan& plan, std::uint64_t saved);

}  // namespace transnn::program
