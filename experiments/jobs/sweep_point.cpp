#include "jobs/sweep_point.hpp"

#include "jobs/stages.hpp"
#include "results/folder.hpp"
#include "results/names.hpp"
#include "results/sweep_files.hpp"

namespace transnn::program {
namespace {

Checkpoint earlier_work(const Job& job, const PointPlaces& places, std::size_t point,
                        const Experiment& experiment) {
  for (const fs::path& place : places.earlier) {
    const fs::path path = place / point_folder(point) / checkpoint_file;
    if (!fs::exists(path)) continue;
    try {
      Checkpoint found = read_checkpoint(path);
      const bool fits = !found.run.samples || found.run.samples->end <= experiment.trajectories;
      if (fits &&
          differences(experiment.fingerprint.counts, found.header.fingerprint.counts).empty())
        return found;
    } catch (const InputError&) {
      job.console.notice(
          fmt::format("the checkpoint {} is damaged, so it is not used", path.string()));
    }
  }
  return {};
}

}  // namespace

bool reuse_point(const Job& job, const PointPlaces& places, std::size_t point,
                 const PointPlan& plan, const PointRecord& record) {
  if (record.results_hash != plan.results_hash) return false;
  if (job.settings["output.points"] == false) return true;
  const fs::path target = places.partial / point_folder(point);
  for (const fs::path& place : places.earlier) {
    const fs::path source = place / point_folder(point);
    if (point_files_hash(source) != record.files_hash) continue;
    if (source == target) return true;
    fs::remove_all(target);
    for (const fs::path& file : result_files(source)) {
      make_folder((target / file).parent_path());
      fs::copy_file(source / file, target / file);
    }
    return true;
  }
  if (record.files_hash != 0) {
    job.console.notice(fmt::format(
        "the files of point {} are missing or changed, so they are written again", point + 1));
  }
  return false;
}

std::optional<PointRecord> run_point(const Job& job, const Ranks& ranks, SharedNetworks& networks,
                                     const PointPlaces& places, std::size_t point,
                                     const PointPlan& plan,
                                     const std::function<void(double)>& on_progress) {
  const Stopwatch clock;
  const fs::path folder = places.partial / point_folder(point);
  Experiment experiment;
  Checkpoint checkpoint;
  together(ranks, [&] {
    experiment = networks.prepare(point);
    if (experiment.fingerprint.results_hash() != plan.results_hash) {
      throw InputError(fmt::format(
          "a file of point {} has changed since the sweep began; restore it", point + 1));
    }
    if (ranks.first()) checkpoint = earlier_work(job, places, point, experiment);
  });
  const double earlier_seconds = checkpoint.header.total_seconds;
  const auto total_seconds = [&] { return earlier_seconds + clock.seconds(); };
  const auto save = [&](Flush flush) {
    checkpoint.header = {experiment.settings, experiment.fingerprint, {}, total_seconds()};
    write_checkpoint(folder / checkpoint_file, checkpoint, flush);
  };
  Saver saver([&] { save(Flush::yes); }, job.options.checkpoint_seconds);
  Work work{job, experiment, checkpoint.run, [&](const std::string& stage) {
              Monitor monitor = stop_monitor();
              if (stage == sampling_stage) monitor.progress = on_progress;
              return monitor;
            }};
  sample_range(work, {0, experiment.trajectories}, ranks, saver);

  std::optional<PointRecord> record;
  on_first_rank(ranks, [&] {
    const bool kept = job.settings["output.points"];
    // A quick point is not worth waiting for the disk: `files_hash` would show what a crash lost.
    if (total_seconds() >= saver.interval()) {
      save(Flush::yes);
    } else if (kept) {
      save(Flush::no);
    }
    const Json summary = conclude(work, kept ? std::optional(folder) : std::nullopt, total_seconds);
    record = {plan.results_hash, experiment.trajectories, kept ? point_files_hash(folder) : 0,
              pack_json(point_outcome(summary, experiment.settings))};
  });
  return record;
}

}  // namespace transnn::program
