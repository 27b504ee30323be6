#pragma once

#include "jobs/job.hpp"

// Which folder a job goes to, and whether the job that is there is the same one.
namespace transnn::program {

/// Throws `InputError` if the job may not write to this folder.
void require_usable(const Job& job, const fs::path& folder);

/// The same for its --out. It changes nothing, so a job asks before its slow steps.
void require_usable_out(const Job& job);

/// Nothing for a job in memory.
std::optional<fs::path> chosen_folder(const Job& job, const Fingerprint& fingerprint);

/// Gives a resumed job the defaults that it began with, where this release has others.
void inherit_from_earlier_job(Job& job);

/// Throws `InputError`, naming what differs.
void require_same_job(const Job& job, const Fingerprint& fingerprint, const fs::path& folder,
                      const CheckpointHeader& earlier);

}  // namespace transnn::program
