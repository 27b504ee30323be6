#pragma once

#include <functional>
#include <optional>

#include "results/checkpoint.hpp"
#include "transnn/error.hpp"

// Jobs that an earlier release began. `restore_job` comes before the job is planned, and `adopt`
// after. Neither changes anything of a job that began with today's defaults.
namespace transnn::program::migrations {

/// Today's keys cannot say what the stored job was, or its inputs are no longer the same.
struct NotRepeated : InputError {
  using InputError::InputError;
};

/// Changes the experiment so that it means what it did when `stored` was written. Throws
/// `NotRepeated` if it then is not that job, unless that is because an input file has changed.
std::optional<Restoration> restore_job(Experiment& experiment, const CheckpointHeader& stored,
                                       const Monitor& monitor);

/// Puts the checkpoint's fingerprint in today's terms. It then equals `now` if the checkpoint is
/// that of the restored job or, given `point`, of that point of it.
void adopt(Checkpoint& checkpoint, const Fingerprint& now,
           const std::optional<Restoration>& restoration, std::optional<std::size_t> point = {});

/// The same for a sweep. Its points are analysed again from their counts. One that has only its row
/// keeps that, under the `results_hash` of its number and trajectories.
void adopt_sweep(Checkpoint& checkpoint, const Fingerprint& now,
                 const std::optional<Restoration>& restoration,
                 const std::function<std::uint64_t(std::size_t, std::uint64_t)>& results_hash);

/// A finished sweep needs no plan to be merged. This is the one whose shards in `folders` were
/// joined into `whole`, with its points as they are. It lacks `Job::describe`.
SweepResult sweep_as_stored(Checkpoint whole, const std::vector<fs::path>& folders,
                            const Experiment& experiment, const Monitor& monitor);

/// Throws `InputError` if the experiment is a folder's own, with its network's file and keys as
/// they were, and these now give another network than the folder's checkpoint has.
void require_stored_network(const Experiment& experiment, const Monitor& monitor);

/// The keys whose files differ from what a stored experiment without hashes of them read.
std::vector<std::string> inputs_changed_since_stored(const Experiment& experiment,
                                                     const Fingerprint& now);

}  // namespace transnn::program::migrations
