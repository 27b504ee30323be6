#include <unistd.h>

#include <algorithm>

#include "jobs/sweep_point.hpp"
#include "jobs/work.hpp"
#include "jobs/workspace.hpp"
#include "migrations/jobs.hpp"
#include "results/csv.hpp"
#include "settings/grid.hpp"
#include "support/convert.hpp"
#include "support/refusals.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

using Points = std::vector<std::size_t>;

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

Forecast forecast(const Sweep& sweep) {
  const Points points = shard_points(sweep);
  Forecast planned{.experiment = sweep.job.experiment,
                   .network = sweep.plan.network,
                   .effort = effort_of(sweep, points),
                   .threads = sweep.job.threads()};
  for (const std::size_t point : points) {
    planned.trajectories.emplace_back(point, sweep.plan.points[point].trajectories);
  }
  planned.effort.bytes *= static_cast<double>(
      std::min(points.size(), points_in_flight(sweep.job, planned.effort.bytes)));
  planned.row_bytes = sweep.plan.rows.bytes;
  return planned;
}

// A point that has no record yet, or only part of its trajectories, is checked when its turn comes.
void require_continuable(const Sweep& sweep, const Workspace& workspace) {
  const SavedPoints& saved = workspace.checkpoint.points;
  for (const std::size_t point : shard_points(sweep)) {
    const PointPlan& wanted = sweep.plan.points[point];
    const std::uint64_t drawn = saved.contains(point) ? saved.at(point).trajectories : 0;
    if (drawn < wanted.trajectories) sweep.job.require_open(workspace.name());
    if (drawn <= wanted.trajectories || wanted.by_half_width) continue;
    refuse_fewer(workspace.name() / point_folder(point), drawn, wanted.trajectories);
  }
}

void adopt_stored(const Sweep& sweep, Checkpoint& stored) {
  migrations::adopt_sweep(stored, sweep.plan.fingerprint, sweep.job.restoration,
                          [&](std::size_t point, std::uint64_t trajectories) {
                            const PointPlan& wanted = sweep.plan.points.at(point);
                            return trajectories == wanted.trajectories ? wanted.results_hash : 0;
                          });
}

// `path` leads to the held folder.
void set_places(Sweep& sweep, const fs::path& name, const fs::path& path,
                const fs::path& network_copy) {
  if (name.empty()) return;
  sweep.folder = name;
  sweep.partial = path / partial_folder;
  sweep.network_copy = network_copy;
  sweep.stores = sweep.job.shard_folders;
  if (sweep.job.options.resume) sweep.stores = {sweep.partial, path};
}

// Begins the work, keeps the points that are already done, and returns the others.
Points take_up_points(Sweep& sweep, Workspace& workspace) {
  const Job& job = sweep.job;
  const Points points = shard_points(sweep);
  if (workspace.folder && is_present(workspace.folder->path() / points_folder)) {
    for (const std::size_t point : points) {
      workspace.folder->require_room_for(*sweep.plan.points[point].files, point_folder(point));
    }
  }
  require_continuable(sweep, workspace);
  workspace.begin();
  set_places(sweep, workspace.name(), workspace.partial().parent_path(), workspace.network_copy());
  const SavedPoints& records = workspace.checkpoint.points;
  const Monitor monitor = job.stage("gathering finished points");
  Points left;
  for (const std::size_t point : points) {
    if (const auto found = records.find(point); found != records.end()) {
      monitor.report(static_cast<double>(point) / static_cast<double>(sweep.plan.points.size()));
      if (reuse_point(sweep, point, found->second)) continue;
    }
    left.push_back(point);
  }
  if (left.size() < points.size() && !job.merges()) {
    job.notice(fmt::format("continuing from {} of {}", grouped(points.size() - left.size()),
                           counted(points.size(), "point")));
  }
  job.warn_if_planned_long(effort_of(sweep, left).seconds, sweep.plan.largest);
  return left;
}

// The other ranks hold the folder too, in `held`.
void share_start(Sweep& sweep, Points& left, std::optional<HeldFolder>& held) {
  Job& job = sweep.job;
  if (job.options.ranks.size == 1) return;
  const Value start = unpack_value(
      job.team.broadcast(pack_value(Value::Entries{{"folder", to_value(sweep.folder)},
                                                   {"network", to_value(sweep.network_copy)},
                                                   {"restored", job.restoration.has_value()},
                                                   {"left", to_value(left)}})));
  if (job.team.first()) return;
  if (start["restored"] == false) job.restoration.reset();
  const auto name = from_value<fs::path>(start["folder"]);
  set_places(sweep, name, fs::is_directory(name) ? held.emplace(name).path() : name,
             from_value<fs::path>(start["network"]));
  left = from_value<Points>(start["left"]);
  if (job.options.on_saving) job.options.on_saving({});
}

// Deals the slowest points first, each to the rank that has least so far.
Points rank_points(const Sweep& sweep, Points points) {
  const auto seconds = [&](std::size_t point) { return sweep.plan.points[point].effort.seconds; };
  std::stable_sort(points.begin(), points.end(),
                   [&](std::size_t a, std::size_t b) { return seconds(a) > seconds(b); });
  const Ranks& ranks = sweep.job.options.ranks;
  std::vector<double> loads(static_cast<std::size_t>(ranks.size));
  Points own;
  for (const std::size_t point : points) {
    const auto least = std::min_element(loads.begin(), loads.end());
    *least += seconds(point);
    if (least - loads.begin() == ranks.rank) own.push_back(point);
  }
  std::sort(own.begin(), own.end());
  return own;
}

// A team of more than one rank shares each point in turn.
void run_points(Sweep& sweep, Points points, const Team& team, SavedPoints& records, Saver& saver) {
  sweep.networks.expect(points);
  const Effort effort = effort_of(sweep, points);
  const Monitor bar = sweep.job.watched(sweep.job.stage(sweeping_stage), sweep.plan.largest);
  std::atomic<double> done = 0;
  std::mutex mutex;
  const auto run_one = [&](std::size_t point) {
    std::atomic<double> reached = 0;
    const auto on_progress = [&](double fraction) {
      const double gained =
          (fraction - reached.exchange(fraction)) * sweep.plan.points[point].effort.seconds;
      bar.progress(std::min(1.0, (done.fetch_add(gained) + gained) / effort.seconds));
    };
    std::optional<SavedPoint> record = run_point(sweep, team, point, on_progress);
    on_progress(1);
    team.on_first([&] {
      const std::lock_guard lock(mutex);
      records[point] = std::move(record.value());
      saver.if_due();
    });
  };
  try {
    if (team.ranks().size == 1) {
      for_each_point(team, points, points_in_flight(sweep.job, effort.bytes), run_one);
    } else {
      for (const std::size_t point : points) run_one(point);
    }
  } catch (...) {
    if (team.first() && team.state() == Team::State::interrupted) saver.now();
    throw;
  }
}

bool all_ranks_can_write(const Sweep& sweep) {
  const Team& team = sweep.job.team;
  bool can = team.first() || (is_present(sweep.partial / checkpoint_file) &&
                              access(sweep.partial.c_str(), W_OK) == 0);
  const auto answer = [&] { return std::string(can ? "yes" : "no"); };
  team.reduce(answer, [&](const std::string& other) { can = can && other == "yes"; });
  if (team.first() && !can) {
    sweep.job.notice(fmt::format(
        "some rank cannot write {}, so the ranks share each point in turn, which is slower for "
        "small points",
        sweep.folder.string()));
  }
  return team.broadcast(answer()) == "yes";
}

void run_on_all_ranks(Sweep& sweep, const Points& left, SavedPoints& records, Saver& saver) {
  const Team& team = sweep.job.team;
  if (left.size() < static_cast<std::size_t>(team.ranks().size) || sweep.partial.empty() ||
      !all_ranks_can_write(sweep)) {
    return run_points(sweep, left, team, records, saver);
  }
  team.together([&] {
    run_points(sweep, rank_points(sweep, left), team.alone(), records, saver);
    if (team.ranks().size > 1) saver.now();
  });
  team.reduce([&] { return packed(records); },
              [&](const std::string& bytes) {
                ByteReader in{bytes};
                decode(in, records);
              });
}

JobOutcome finish_sweep(Sweep& sweep, Workspace& workspace) {
  const Job& job = sweep.job;
  SavedPoints& records = workspace.checkpoint.points;
  SweepResult result;
  result.checkpoint = workspace.seal();
  if (workspace.folder) {
    fs::remove_all(sweep.partial / ranks_folder);
    if (!job.experiment.output.points) fs::remove_all(sweep.partial / points_folder);
  }
  if (job.options.shard) return workspace.finish_shard(counted(records.size(), "point"));

  sweep.plan.points = {};
  tabulate_points(result, records);
  job.describe(result, result, sweep.plan.experiment, sweep.plan.fingerprint);
  result.notices = sweep.plan.notices;
  result.network = sweep.plan.network;
  result.axes = job.experiment.sweep;
  result.points = std::move(sweep.results);
  if (workspace.folder) {
    write_csv(sweep.partial / sweep_file, sheet(result), job.stage("writing sweep.csv"));
  }
  // The points are sampled side by side, so only the whole time gives the speed.
  result.timing.total_seconds = workspace.total_seconds();
  result.timing.node_steps_per_second = result.node_steps / result.timing.total_seconds;
  workspace.finish(result);
  return result;
}

}  // namespace

JobOutcome run_sweep(Job& job) {
  const Team& team = job.team;
  team.on_first([&] { count_points(job.experiment); });
  Sweep sweep{job};
  team.together([&] { sweep.plan = plan_sweep(job, sweep.networks); });
  job.settle_inputs(sweep.plan.fingerprint, sweep.plan.notices);
  sweep.plan.rows.bytes /= static_cast<double>(job.options.shard.value_or(Shard{}).count);
  team.on_first([&] { job.announce_rows(sweep.plan.rows); });
  if (job.options.dry_run) return team.first() ? JobOutcome(forecast(sweep)) : JobOutcome();

  std::optional<Workspace> workspace;
  Points left;
  team.on_first([&] {
    workspace.emplace(job, sweep.plan.fingerprint, sweep_files(),
                      [&](Checkpoint& stored) { adopt_stored(sweep, stored); });
    left = take_up_points(sweep, *workspace);
    if (!workspace->folder && job.experiment.output.points) sweep.results.resize(left.size());
  });
  std::optional<HeldFolder> held;
  share_start(sweep, left, held);

  Checkpoint helper{.header = {job.experiment, sweep.plan.fingerprint, job.options.shard}};
  const fs::path helper_file =
      sweep.partial / ranks_folder / fmt::format("{}.bin", team.ranks().rank);
  Saver helper_saver([&] { write_checkpoint(helper_file, helper); },
                     job.options.checkpoint_seconds);
  run_on_all_ranks(sweep, left, (workspace ? workspace->checkpoint : helper).points,
                   workspace ? workspace->saver : helper_saver);
  JobOutcome outcome;
  team.on_first([&] { outcome = finish_sweep(sweep, *workspace); });
  return outcome;
}

}  // namespace transnn::program
