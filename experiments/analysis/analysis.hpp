#pragma once

#include "plan/plan.hpp"
#include "support/stages.hpp"
#include "transnn/result.hpp"

// From a plan and its samples to its result.
namespace transnn::program {

/// Finds what the plan's policies need and `solutions` lacks, and calls `on_solved` after each.
void solve_policies(const Plan& plan, Solutions& solutions, const Stages& stages,
                    const std::function<void()>& on_solved);

/// Holds the policies of `sampled_policies`. `plan` must outlive the result.
SamplerSettings sampler_settings(const Plan& plan, const Solutions& solutions,
                                 const std::string& simd, const Monitor& monitor);

/// What a run's and a sweep's summary both take from the experiment.
void describe(Summary& summary, const Experiment& experiment, const Fingerprint& fingerprint);

/// What is known of the result before any work: enough to tell which files it will have.
Result outline(const Plan& plan);

/// Bounds, solves and checks. The result lacks only `describe` and how the job ran.
Result analyse(const Plan& plan, const Solutions& solutions, const SamplerSettings& sampled,
               Samples samples, const Stages& stages);

}  // namespace transnn::program
