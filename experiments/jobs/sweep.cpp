#include <tbb/task_arena.h>

#include "console/summary_text.hpp"
#include "jobs/stages.hpp"
#include "jobs/sweep_point.hpp"
#include "jobs/workspace.hpp"
#include "results/names.hpp"
#include "results/run_summary.hpp"
#include "results/sweep_files.hpp"
#include "settings/grid.hpp"
#include "support/words.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

using Points = std::vector<std::size_t>;

// Ranks but the first keep their finished points in checkpoints of their own, in this folder.
constexpr const char* ranks_folder = "ranks";

struct Sweep {
  Job& job;
  SharedNetworks networks{job};
  SweepPlan plan{};
  PointPlaces places{};
};

Points shard_points(const Sweep& sweep) {
  const Shard shard = sweep.job.options.shard.value_or(Shard{});
  Points points;
  for (std::size_t point = shard.index - 1; point < sweep.plan.points.size();
       point += shard.count) {
    points.push_back(point);
  }
  return points;
}

// The sum of the points' times, and the memory of the largest.
Effort effort_of(const Sweep& sweep, const Points& points) {
  Effort total{.bytes = 1};
  for (const std::size_t point : points) {
    const Effort& own = sweep.plan.points[point].effort;
    total = {total.seconds + own.seconds, std::max(total.bytes, own.bytes)};
  }
  return total;
}

void print_dry_run(const Sweep& sweep) {
  const Points points = shard_points(sweep);
  std::string text;
  for (const std::size_t point : points) {
    text += fmt::format("{:>6}  {}; {}\n", point + 1,
                        terminal_safe(point_text(sweep.job.settings, point)),
                        counted(sweep.plan.points[point].trajectories, "trajectory"));
  }
  Effort effort = effort_of(sweep, points);
  effort.bytes *=
      static_cast<double>(std::min(points.size(), points_in_flight(sweep.job, effort.bytes)));
  sweep.job.console.result(
      text + "\n" + labelled("Sweep", counted(points.size(), "point")) +
      effort_text(effort, sweep.job.ranks.size * tbb::this_task_arena::max_concurrency()));
}

void set_places(Sweep& sweep, const fs::path& folder) {
  sweep.places = {folder / partial_folder, sweep.job.shard_folders};
  if (sweep.job.options.resume) sweep.places.earlier = {sweep.places.partial, folder};
}

void add_ranks_records(const fs::path& partial, PointRecords& records) {
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(partial / ranks_folder, absent)) {
    if (entry.path().extension() != ".bin") continue;
    Checkpoint found = read_checkpoint(entry.path());
    for (auto& [point, record] : found.points) records[point] = std::move(record);
  }
}

// Keeps the points that are already done, and returns the others.
Points take_up_points(Sweep& sweep, Workspace& workspace) {
  const Job& job = sweep.job;
  set_places(sweep, workspace.folder.path());
  PointRecords& records = workspace.checkpoint.points;
  add_ranks_records(sweep.places.partial, records);
  for (const auto& [point, record] : records) {
    const std::uint64_t wanted = sweep.plan.points.at(point).trajectories;
    if (record.trajectories <= wanted) continue;
    throw InputError(
        fmt::format("cannot continue in {}: point {} already has {}, more than the {} asked for. "
                    "Ask for at least "
                    "as many, or start anew with another --out",
                    workspace.folder.path().string(), point + 1,
                    counted(record.trajectories, "trajectory"), grouped(wanted)));
  }
  workspace.begin();
  fs::remove_all(sweep.places.partial / ranks_folder);
  const Points points = shard_points(sweep);
  const Monitor monitor = job.console.stage("gathering finished points");
  Points left;
  for (const std::size_t point : points) {
    const auto found = records.find(point);
    if (found != records.end()) {
      monitor.report(static_cast<double>(point) / static_cast<double>(sweep.plan.points.size()));
      if (reuse_point(job, sweep.places, point, sweep.plan.points[point], found->second)) continue;
    }
    left.push_back(point);
  }
  if (left.size() < points.size() && !job.merged) {
    job.console.notice(fmt::format("continuing from {} of {}", grouped(points.size() - left.size()),
                                   counted(points.size(), "point")));
  }
  return left;
}

// Deals the slowest points first, each to the rank that has least so far.
Points rank_points(const Sweep& sweep, Points points) {
  const auto seconds = [&](std::size_t point) { return sweep.plan.points[point].effort.seconds; };
  std::stable_sort(points.begin(), points.end(),
                   [&](std::size_t a, std::size_t b) { return seconds(a) > seconds(b); });
  std::vector<double> loads(static_cast<std::size_t>(sweep.job.ranks.size));
  Points own;
  for (const std::size_t point : points) {
    const auto least = std::min_element(loads.begin(), loads.end());
    *least += seconds(point);
    if (least - loads.begin() == sweep.job.ranks.rank) own.push_back(point);
  }
  std::sort(own.begin(), own.end());
  return own;
}

// With `ranks` of more than one, all of them share each point in turn.
void run_points(Sweep& sweep, Points points, const Ranks& ranks, PointRecords& records,
                Saver& saver) {
  sweep.networks.expect(points);
  const Effort effort = effort_of(sweep, points);
  const Monitor bar = sweep.job.console.stage("sweeping");
  std::atomic<double> done = 0;
  std::mutex mutex;
  const auto run_one = [&](std::size_t point) {
    const PointPlan& plan = sweep.plan.points[point];
    std::atomic<double> reached = 0;
    const auto on_progress = [&](double fraction) {
      if (!bar.progress) return;
      const double gained = (fraction - reached.exchange(fraction)) * plan.effort.seconds;
      bar.progress((done.fetch_add(gained) + gained) / effort.seconds);
    };
    auto record =
        run_point(sweep.job, ranks, sweep.networks, sweep.places, point, plan, on_progress);
    on_progress(1);
    on_first_rank(ranks, [&] {
      const std::lock_guard lock(mutex);
      records[point] = std::move(record.value());
      saver.if_due();
    });
  };
  try {
    if (ranks.size == 1) {
      for_each_point(points, points_in_flight(sweep.job, effort.bytes), run_one);
    } else {
      for (const std::size_t point : points) run_one(point);
    }
  } catch (...) {
    if (ranks.first() && stop_status() > exit_signal) saver.now();
    throw;
  }
}

void run_on_all_ranks(Sweep& sweep, const Points& left, Checkpoint& checkpoint, Saver& saver) {
  const Ranks& ranks = sweep.job.ranks;
  if (left.size() < static_cast<std::size_t>(ranks.size)) {
    return run_points(sweep, left, ranks, checkpoint.points, saver);
  }
  together(ranks, [&] {
    if (!fs::exists(sweep.places.partial / checkpoint_file)) {
      throw InputError(sweep.places.partial.parent_path().string() +
                       " is not there; a sweep needs an --out that all machines share");
    }
    run_points(sweep, rank_points(sweep, left), {}, checkpoint.points, saver);
    if (ranks.size > 1) saver.now();
  });
  reduce(
      ranks, [&] { return packed(checkpoint.points); },
      [&](const std::string& bytes) {
        ByteReader in{bytes};
        decode(in, checkpoint.points);
      });
}

int finish_sweep(Sweep& sweep, Workspace& workspace) {
  const Job& job = sweep.job;
  const fs::path& partial = sweep.places.partial;
  const PointRecords& records = workspace.checkpoint.points;
  workspace.saver.now();
  fs::remove_all(partial / ranks_folder);
  if (job.settings["output.points"] == false) fs::remove_all(partial / "points");
  if (job.options.shard) {
    workspace.finish_shard(counted(records.size(), "point"));
    return exit_done;
  }
  Json summary = summary_heading(job.settings, sweep.plan.fingerprint);
  summary.update({{"notices", sweep.plan.notices}, {"network", sweep.plan.network}});
  add_sweep_outcomes(summary, job.settings, records);
  write_sweep_table(partial / "sweep.csv", job.settings, records, summary["policies"]);
  write_summary(partial, summary, job.settings, job, summary["timing"]["sampling_seconds"],
                workspace.total_seconds());
  return workspace.finish(summary);
}

}  // namespace

int run_sweep(Job& job) {
  const Ranks& ranks = job.ranks;
  on_first_rank(ranks, [&] {
    count_points(job.settings);
    require_usable_out(job);
  });
  Sweep sweep{job};
  together(ranks, [&] { sweep.plan = plan_sweep(job, sweep.networks); });
  require_same_on_ranks(ranks, sweep.plan.fingerprint);
  for (const std::string& notice : sweep.plan.notices) job.console.notice(notice);
  if (job.options.dry_run) {
    on_first_rank(ranks, [&] { print_dry_run(sweep); });
    return exit_done;
  }

  std::optional<Workspace> workspace;
  Json start;
  on_first_rank(ranks, [&] {
    workspace.emplace(job, sweep.plan.fingerprint);
    const Points left = take_up_points(sweep, *workspace);
    start = {{"folder", workspace->folder.path().string()}, {"left", left}};
  });
  defer_signals();
  start = unpack_json(broadcast(ranks, pack_json(start)));
  set_places(sweep, start["folder"].get<std::string>());
  Checkpoint helper{.header = {job.settings, sweep.plan.fingerprint, job.options.shard}};
  const fs::path helper_file =
      sweep.places.partial / ranks_folder / fmt::format("{}.bin", ranks.rank);
  Saver helper_saver([&] { write_checkpoint(helper_file, helper); },
                     job.options.checkpoint_seconds);
  run_on_all_ranks(sweep, start["left"], workspace ? workspace->checkpoint : helper,
                   workspace ? workspace->saver : helper_saver);

  int status = exit_done;
  on_first_rank(ranks, [&] { status = finish_sweep(sweep, *workspace); });
  return status;
}

}  // namespace transnn::program
