#pragma once

#include <optional>
#include <string>

#include "experiment/experiment.hpp"

// What an experiment will take, from formulas alone.
namespace transnn::program {

/// 2^n
double states_of(const Model& model);

/// An empty policy of the kind that the exact chain is slowest to follow in this experiment.
Policy costliest_kind(const Experiment& experiment);

/// The memory of the counts and bounds that every run holds.
double table_bytes(std::size_t nodes, std::size_t steps);

/// Throws `InputError` if a run of this size, which takes `bytes`, does not fit.
void require_room(const MemoryLimit& memory, double bytes, std::size_t nodes, std::size_t steps);

/// The memory that any run of this network takes, known before its model is built.
double least_bytes(const Source& source, std::size_t steps);

/// The one-core time and the peak memory of the whole run.
Effort estimate_effort(const Experiment& experiment, const Source& source);

/// A warning, where finding the policies takes more than moments.
std::optional<std::string> slow_policy_notice(const Experiment& experiment);

}  // namespace transnn::program
