#pragma once

#include <string>
#include <utility>
#include <vector>

#include "experiment/analysis.hpp"

namespace transnn::program {

/// The keys with which the summary.json of a run and of a sweep both begin.
Json summary_heading(const Settings& settings, const Fingerprint& fingerprint);

/// A run's summary.json, but for how and how fast it ran.
Json run_summary(const Experiment& experiment, const Solutions& solutions, const Samples& samples,
                 const Analysis& analysis);

/// A run's checks by name, with those under a policy as "<check>.<policy>".
Json all_checks(const Json& summary);

/// Whether a violation of this check makes the exit status 3.
bool is_binding(const std::string& name, const Json& check, const Settings& settings);

}  // namespace transnn::program
