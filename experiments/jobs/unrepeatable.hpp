#pragma once

#include "jobs/job.hpp"

namespace transnn::program {

/// Merges or resumes stored work that cannot be planned again. Gives nothing if that would need
/// more trajectories, or if the job asks for another experiment than the stored one.
std::optional<JobOutcome> finish_as_stored(Job& job);

}  // namespace transnn::program
