// The library's calls that start a job.
#include <tbb/info.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <cmath>

#include "jobs/destination.hpp"
#include "jobs/shards.hpp"
#include "jobs/unrepeatable.hpp"
#include "migrations/jobs.hpp"
#include "results/folder.hpp"
#include "results/network_copy.hpp"
#include "results/summary.hpp"
#include "settings/settings.hpp"
#include "settings/written.hpp"
#include "support/convert.hpp"
#include "support/refusals.hpp"
#include "transnn/experiment.hpp"

namespace transnn {
namespace program {
namespace {

// Only the first rank need have read the experiment file or the checkpoint.
void share_experiment(Job& job) {
  if (job.options.ranks.size == 1) return;
  const Shard own = job.options.shard.value_or(Shard{0, 0});
  const Value first = unpack_value(
      job.team.broadcast(pack_value(Value::Entries{{"keys", experiment_to_stored(job.experiment)},
                                                   {"restoration", to_value(job.restoration)},
                                                   {"index", own.index},
                                                   {"count", own.count}})));
  if (job.team.first()) return;
  job.experiment = experiment_from_stored(first["keys"], "the experiment");
  job.restoration = from_value<std::optional<Restoration>>(first["restoration"]);
  if (first["index"] == 0) return;
  job.options.shard = {from_value<std::uint64_t>(first["index"]),
                       from_value<std::uint64_t>(first["count"])};
}

void require_sound(const JobOptions& options) {
  if (!options.shard) return;
  if (options.shard->index < 1 || options.shard->index > options.shard->count) {
    throw InputError("there is no shard " + shard_text(*options.shard) + "; they count from 1");
  }
  if (options.out || options.automatic_out || options.dry_run) return;
  refuse_with({{{{"out", ""}}, "", "give"}}, "a shard needs a folder to be written to");
}

JobOutcome perform(Job& job, const Experiment& given) {
  open_job(job, given);
  // A loop in a cancelled task group returns as if it had finished, so the caller's must not
  // reach this work.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  JobOutcome outcome;
  tbb::task_group(context).run_and_wait(
      [&] { outcome = job.experiment.sweep.empty() ? run_single(job) : run_sweep(job); });
  return outcome;
}

JobOutcome perform_or_finish(Job& job, const Experiment& given) {
  try {
    return perform(job, given);
  } catch (const migrations::NotRepeated&) {
    if (std::optional<JobOutcome> outcome = finish_as_stored(job)) return std::move(*outcome);
    throw;
  }
}

}  // namespace

void open_job(Job& job, const Experiment& given) {
  job.team.on_first([&] {
    require_sound(job.options);
    job.experiment = checked_experiment(given);
    find_network_copy(job.experiment);
    require_stored_inputs(job.experiment);
    keep_functions_apart(job);
    if (job.options.out && !job.options.dry_run) require_usable(job, *job.options.out);
    if (job.options.resume) restore_resumed_job(job);
    for (const fs::path& folder : job.shard_folders) {
      if (job.restoration) break;
      job.restoration = migrations::restore_job(
          job.experiment, read_shard(folder, Part::header).header, job.team.monitor());
    }
    if (!job.restoration) migrations::require_stored_network(job.experiment, job.team.monitor());
    job.inputs = hash_inputs(job.experiment);
  });
  share_experiment(job);
  job.team.together([&] {
    job.options.simd = simd_target(job.options.simd);
    if (job.team.first()) return;
    job.experiment.network.loaded = given.network.loaded;
    job.experiment.functions = given.functions;
    job.options.resume = job.options.resume && given.functions.empty();
    if (!job.experiment.sweep.empty()) job.inputs = hash_inputs(job.experiment);
  });
}

}  // namespace program

JobOutcome run_job(const Experiment& experiment, const JobOptions& options,
                   const Monitor& monitor) {
  program::Job job{options, monitor};
  return program::perform_or_finish(job, experiment);
}

JobOutcome merge_shards(std::span<const std::filesystem::path> folders,
                        std::span<const Change> changes, const JobOptions& options,
                        const Monitor& monitor) {
  using namespace program;
  Job job{options, monitor};
  Experiment experiment;
  job.team.on_first([&] {
    if (!options.out) {
      refuse_with({{{{"out", ""}}, "", "give"}}, "merge needs a folder for the joined results");
    }
    if (folders.empty()) throw InputError("merge needs the folders of the shards");
    for (const std::filesystem::path& folder : folders) {
      std::error_code absent;
      if (!equivalent(folder, *options.out, absent)) continue;
      refuse_with({another_out()}, "{} is one of the folders to join", options.out->string());
    }
    job.shard_folders = ordered_shards(folders);
    experiment = read_shard(job.shard_folders.front(), Part::header).header.experiment;
    apply_changes(experiment, changes);
  });
  return perform_or_finish(job, experiment);
}

StoredJob stored_job(const std::filesystem::path& folder) {
  using namespace program;
  require_known_format(folder);
  const std::optional<fs::path> path = latest_checkpoint(folder);
  if (!path) {
    refuse_with({advice("give the experiment too, as when the job was started")},
                "{} has no checkpoint", folder.string());
  }
  CheckpointHeader header = read_checkpoint(*path, Part::header).header;
  return {std::move(header.experiment), header.shard};
}

Result run(const Experiment& experiment, const Monitor& monitor) {
  if (!experiment.sweep.empty()) {
    throw InputError("the experiment sweeps " + experiment.sweep.front().key +
                     "; call sweep, or give that key one value");
  }
  return std::get<Result>(run_job(experiment, {}, monitor));
}

SweepResult sweep(const Experiment& experiment, const Monitor& monitor) {
  if (experiment.sweep.empty()) {
    throw InputError("the experiment has no [sweep] table; call run, or add a key to sweep");
  }
  return std::get<SweepResult>(run_job(experiment, {}, monitor));
}

int default_threads() {
  const double cores = tbb::info::default_concurrency();
  return static_cast<int>(std::clamp(std::ceil(program::cpu_quota().value_or(cores)), 1.0, cores));
}

}  // namespace transnn
