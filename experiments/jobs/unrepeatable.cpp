#include "jobs/unrepeatable.hpp"

#include <algorithm>

#include "analysis/analysis.hpp"
#include "jobs/shards.hpp"
#include "jobs/work.hpp"
#include "jobs/workspace.hpp"
#include "migrations/counts.hpp"
#include "migrations/jobs.hpp"
#include "settings/settings.hpp"
#include "support/refusals.hpp"
#include "transnn/experiment.hpp"

namespace transnn::program {
namespace {

void keep_unchanged(Checkpoint& /*stored*/) {}

// Files may have moved, and the keys `free` may differ.
bool has_same_keys(const Experiment& now, const Experiment& stored,
                   std::initializer_list<std::string_view> free = {}) {
  return std::ranges::all_of(keys(), [&](const Key& key) {
    const auto without_folders = [&](const Experiment& experiment) {
      Value::List values = values_of(experiment, key);
      for (Value& value : values) {
        if (key.names_file(value)) value = fs::path(*value.as<std::string>()).filename().string();
      }
      return values;
    };
    return std::ranges::count(free, key.name) > 0 ||
           without_folders(now) == without_folders(stored);
  });
}

SweepResult merge_points(const Job& job, Checkpoint whole) {
  const Fingerprint fingerprint = whole.header.fingerprint;
  SweepResult sweep =
      migrations::sweep_as_stored(std::move(whole), job.shard_folders, job.experiment, job.monitor);
  job.describe(sweep, sweep, job.experiment, fingerprint);
  job.notice(sweep.notices.front());
  sweep.folder = job.options.out.value();
  save(sweep, sweep.folder, job.options.overwrite ? Overwrite::yes : Overwrite::no, job.monitor);
  return sweep;
}

Result conclude_counts(Job& job, const Checkpoint& stored) {
  const Plan plan = migrations::plan_of_counts(job.experiment, stored, job.monitor);
  for (const std::string& text : plan.notices) job.notice(text);
  Workspace workspace(job, plan.fingerprint, run_files(outline(plan)), keep_unchanged);
  workspace.begin();
  Work work{job, plan, workspace.checkpoint.run, job.stages()};
  work.sampled.policies = migrations::stored_policies(plan, stored.run.solutions);
  Result result = conclude(work, workspace.partial(), [&] { return workspace.total_seconds(); });
  workspace.finish(result);
  return result;
}

// Its own files hold more than its counts can give again. Nothing if they are not whole.
std::optional<JobOutcome> finished_work(const Job& job, const fs::path& folder) {
  if (job.options.shard) return FinishedShard{*job.options.shard, "all its work", folder};
  try {
    return std::visit([](auto whole) { return JobOutcome(std::move(whole)); }, load(folder));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

std::optional<JobOutcome> finish_as_stored(Job& job) {
  if (job.options.dry_run) return std::nullopt;
  const Experiment& now = job.experiment;
  const fs::path folder = job.options.out.value();
  job.inputs = hash_inputs(now);
  job.options.simd = simd_target(job.options.simd);
  if (job.merges()) {
    Checkpoint whole = join_shards(job.shard_folders, keep_unchanged);
    const Experiment& stored = whole.header.experiment;
    if (now.sweep.size() != stored.sweep.size() ||
        !has_same_keys(now, stored, {"network.file", "output.nodes"})) {
      return std::nullopt;
    }
    if (!now.sweep.empty()) return merge_points(job, std::move(whole));
    return conclude_counts(job, whole);
  }
  const fs::path latest = latest_checkpoint(folder).value();
  const Checkpoint stored = read_checkpoint(latest);
  const bool finished = latest == folder / checkpoint_file;
  const bool same = has_same_keys(now, stored.header.experiment);
  if (auto outcome = finished ? finished_work(job, folder) : std::nullopt) {
    if (!same) return std::nullopt;
    if (!job.options.shard) write_report(folder);
    job.notice("this release cannot repeat the job, which is finished and stays as it is");
    return outcome;
  }
  const std::optional<Samples>& samples = stored.run.samples;
  if (!samples || samples->end == 0 || job.options.shard ||
      !has_same_keys(now, stored.header.experiment, {"sampling.trajectories", "output.nodes"})) {
    return std::nullopt;
  }
  const bool as_many = now.sampling.trajectories == stored.header.experiment.sampling.trajectories;
  if (now.sampling.trajectories == samples->end || (finished && as_many)) {
    return conclude_counts(job, stored);
  }
  refuse_with({{{{"sampling.trajectories", std::to_string(samples->end)}}, "to keep those saved"},
               advice("continue it with the release that began it")},
              "no more trajectories can be drawn for the job in {}: the network differs, since its "
              "file has changed or is now read otherwise",
              folder.string());
}

}  // namespace transnn::program
