#pragma once

#include <optional>
#include <string>

#include "plan/plan.hpp"
#include "plan/source.hpp"

// What a run will take, from formulas alone.
namespace transnn::program {

/// An empty policy of the kind that the exact chain is slowest to follow in this run.
Policy costliest_kind(const Plan& plan);

/// The memory of a network and its model.
double model_bytes(const Source& source);

/// The memory of the counts and bounds that every run holds.
double table_bytes(std::size_t nodes, KeptSteps steps);

/// Throws `InputError` if a run of this size, which takes `bytes`, does not fit.
void require_room(const MemoryLimit& memory, double bytes, std::size_t nodes, std::size_t steps,
                  const StepLength& step = {});

Expense sampling_expense(const Plan& plan);

/// Of one bound, under all policies that have it. The bytes leave out its tables.
Effort bound_effort(const Plan& plan, const BoundRow& bound);

/// Sets the one-core time and the peak memory of the whole run, and its largest part.
void estimate_effort(Plan& plan, const Source& source);

/// A warning that names what drives the cost, if these seconds of one core are a long wait.
std::optional<std::string> long_job_notice(double seconds, int threads, const Expense& largest);

}  // namespace transnn::program
