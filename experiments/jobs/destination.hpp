#pragma once

#include "jobs/job.hpp"

// Which folder a job goes to, and whether the job that is there is the same one.
namespace transnn::program {

/// Throws `InputError` if the job may not write to this folder. It changes nothing, so a job asks
/// before its slow steps, and again once it holds the folder.
void require_usable(const Job& job, const fs::path& folder);

/// Nothing for a job in memory.
std::optional<fs::path> chosen_folder(const Job& job, const Fingerprint& fingerprint);

/// Gives a resumed job the defaults that it began with.
void restore_resumed_job(Job& job);

/// A phrase for each way in which the stored job is another one.
std::vector<std::string> job_differences(const Job& job, const Fingerprint& fingerprint,
                                         const CheckpointHeader& stored);

/// Nothing can tell whether a function is the one that drew saved counts. So a job with one gets a
/// notice, and takes up no saved work. Throws `InputError` where it is asked to.
void keep_functions_apart(Job& job);

}  // namespace transnn::program
