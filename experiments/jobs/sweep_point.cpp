#include "jobs/sweep_point.hpp"

#include "analysis/records.hpp"
#include "jobs/best_orders.hpp"
#include "jobs/work.hpp"
#include "migrations/jobs.hpp"
#include "results/network_copy.hpp"
#include "results/outcomes.hpp"
#include "results/save.hpp"
#include "support/refusals.hpp"

namespace transnn::program {
namespace {

// A point may be resumed by itself, and is then as closed as its sweep.
std::optional<Restoration> closed_as(const std::optional<Restoration>& sweep) {
  if (!sweep || sweep->closed.empty()) return std::nullopt;
  return Restoration{.closed = sweep->closed};
}

Checkpoint saved_work(const Sweep& sweep, std::size_t point, Plan& plan) {
  const fs::path name = sweep.folder / point_folder(point);
  for (const fs::path& place : sweep.stores) {
    const fs::path path = place / point_folder(point) / checkpoint_file;
    if (!is_present(path)) continue;
    std::optional<Checkpoint> found = readable_checkpoint(path);
    if (!found) {
      sweep.job.notice("the checkpoint " + named(path) + " is damaged, so it is not used");
      continue;
    }
    migrations::adopt(*found, plan.fingerprint, sweep.job.restoration, point);
    if (!differences(plan.fingerprint.counts, found->header.fingerprint.counts).empty()) continue;
    fit_saved_counts(plan, *found, name);
    return std::move(*found);
  }
  return {};
}

}  // namespace

bool reuse_point(const Sweep& sweep, std::size_t point, const SavedPoint& record) {
  const PointPlan& plan = sweep.plan.points[point];
  if (record.results_hash != plan.results_hash) return false;
  if (!sweep.job.experiment.output.points) return true;
  const fs::path target = sweep.partial / point_folder(point);
  for (const fs::path& place : sweep.stores) {
    const fs::path source = place / point_folder(point);
    if (hash_of_files(source, *plan.files) != record.files_hash) continue;
    if (source == target) return true;
    fs::remove_all(target);
    for (const std::string& file : *plan.files) {
      if (!is_present(source / file)) continue;
      make_folder((target / file).parent_path());
      fs::copy_file(source / file, target / file);
    }
    return true;
  }
  if (record.files_hash != 0) {
    sweep.job.notice(fmt::format(
        "the files of point {} are missing or changed, so they are written again", point + 1));
  }
  return false;
}

std::optional<SavedPoint> run_point(Sweep& sweep, const Team& team, std::size_t point,
                                    const std::function<void(double)>& on_progress) {
  const Stopwatch clock;
  const PointPlan& planned = sweep.plan.points[point];
  const fs::path folder = sweep.partial.empty() ? "" : sweep.partial / point_folder(point);
  Plan plan;
  Checkpoint checkpoint;
  team.together([&] {
    plan = sweep.networks.prepare(point);
    if (plan.fingerprint.results_hash() != planned.results_hash) {
      refuse_with({advice("restore it")}, "a file of point {} has changed since the sweep began",
                  point + 1);
    }
    if (!team.first()) return;
    checkpoint = saved_work(sweep, point, plan);
    const std::optional<Samples>& saved = checkpoint.run.samples;
    if (!saved || saved->end < plan.trajectories) sweep.job.require_open(sweep.folder);
  });
  const double saved_seconds = checkpoint.header.total_seconds;
  const auto total_seconds = [&] { return saved_seconds + clock.seconds(); };
  const auto save = [&](Flush flush) {
    checkpoint.header = {with_network_copy(plan.experiment, sweep.network_copy),
                         plan.fingerprint,
                         {},
                         total_seconds(),
                         closed_as(sweep.job.restoration)};
    if (!folder.empty()) write_checkpoint(folder / checkpoint_file, checkpoint, flush);
  };
  Saver saver([&] { save(Flush::yes); }, sweep.job.options.checkpoint_seconds);
  Work work{sweep.job, plan, checkpoint.run, [&](const std::string& stage) {
              Monitor monitor = team.monitor();
              if (stage == sampling_stage) monitor.progress = on_progress;
              return monitor;
            }};
  settle_best_orders(sweep.job, team, plan, work.progress, work.stages);
  team.on_first([&] {
    std::vector<fs::path> stores = sweep.stores;
    for (fs::path& store : stores) store /= point_folder(point);
    take_up_rows(work, folder, stores);
  });
  sample_range(work, {0, plan.trajectories}, team, saver);

  std::optional<SavedPoint> record;
  team.on_first([&] {
    const bool kept = sweep.job.experiment.output.points;
    // A quick point is not worth waiting for the disk: `files_hash` would show what a crash lost.
    const bool slow = total_seconds() >= saver.interval();
    if (slow || kept) save(slow ? Flush::yes : Flush::no);
    // A sweep across the threshold is bound to have points at which no outbreak is large.
    const Samples& samples = checkpoint.run.samples.value();
    if (samples.tallies.front().trajectories == 0) {
      Result unmet = outline(plan);
      unmet.given = given_of(plan, samples);
      record = {planned.results_hash, plan.trajectories,
                kept && !folder.empty() ? hash_of_files(folder, *planned.files) : 0,
                unmet_outcome(unmet), samples.draws};
      return;
    }
    std::string bytes = kept && folder.empty() ? checkpoint_bytes(checkpoint) : "";
    Result result = conclude(work, kept ? folder : "", total_seconds);
    record = {planned.results_hash, plan.trajectories, 0, point_outcome(result), result.draws};
    if (kept && folder.empty()) {
      result.checkpoint = std::move(bytes);
      sweep.results[point] = std::move(result);
    } else if (kept) {
      write_summary(folder, with_network_copy(result.experiment, sweep.network_copy),
                    summary_json(result));
      write_scenarios(folder, result, sweep.network_copy, false, team.monitor());
      record->files_hash = hash_of_files(folder, *planned.files);
    }
  });
  return record;
}

}  // namespace transnn::program
