#include "jobs/sweep_plan.hpp"

#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <numeric>

#include "analysis/analysis.hpp"
#include "plan/prepare.hpp"
#include "settings/grid.hpp"
#include "settings/settings.hpp"
#include "support/hash.hpp"

namespace transnn::program {
namespace {

// Networks up to this much in all stay loaded between checking the points and running them.
constexpr std::uint64_t kept_network_bytes = std::uint64_t{64} << 20;
constexpr std::size_t max_sweep_notices = 20;
// What a point costs on one core however small it is: to plan, set up and judge it, and to write
// its files.
constexpr double seconds_a_point = 0.2e-3;
constexpr double seconds_a_folder = 0.8e-3;

// Each notice with the earliest point that has it and its place among that point's, so that their
// order does not depend on the threads.
using NoticePlaces = std::map<std::string, std::pair<std::size_t, std::size_t>>;

std::vector<std::string> earliest_notices(const NoticePlaces& places) {
  std::vector<std::string> notices;
  for (const auto& entry : places) notices.push_back(entry.first);
  std::ranges::sort(notices, {}, [&](const std::string& notice) { return places.at(notice); });
  notices.resize(std::min(notices.size(), max_sweep_notices));
  return notices;
}

// The first point's entries name most differences, and a hash of all points catches the rest.
void extend_to_grid(Fingerprint& fingerprint, const Experiment& experiment,
                    const std::vector<PointPlan>& points) {
  for (const Axis& axis : experiment.sweep) {
    if (find_key(axis.key).decides == Decides::results || !axis.values.front().number()) continue;
    add_entry(fingerprint.counts, "the sweep of " + axis.key,
              contents_entry(hash_of(pack_value(axis.values))));
  }
  std::vector<std::uint64_t> counts;
  std::vector<std::uint64_t> results;
  for (const PointPlan& point : points) {
    counts.push_back(point.counts_hash);
    results.push_back(point.results_hash);
  }
  add_entry(fingerprint.counts, "some point's input", contents_entry(hash_of(counts)));
  add_entry(fingerprint.results, "some point's setting", contents_entry(hash_of(results)));
  add_entry(fingerprint.results, "output.points", experiment.output.points);
}

Experiment with_reading(Experiment sweep, const Experiment& first_point) {
  if (std::ranges::any_of(sweep.sweep, shapes_network, &Axis::key)) return sweep;
  for (const Key& key : keys()) {
    if (shapes_network(key.name)) key.set(sweep, key.get(first_point));
  }
  return sweep;
}

}  // namespace

SharedNetworks::SharedNetworks(const Job& job)
    : job_(job), shared_(job.experiment), entries_(entry_of(count_points(job.experiment) - 1) + 1) {
  shared_.sweep.clear();
}

std::size_t SharedNetworks::entry_of(std::size_t point) const {
  const std::vector<std::size_t> positions = point_positions(job_.experiment.sweep, point);
  std::size_t entry = 0;
  for (std::size_t index = 0; index < positions.size(); ++index) {
    const Axis& axis = job_.experiment.sweep[index];
    if (shapes_network(axis.key)) entry = entry * axis.values.size() + positions[index];
  }
  return entry;
}

void SharedNetworks::expect(std::vector<std::size_t>& points) {
  std::stable_sort(points.begin(), points.end(),
                   [&](std::size_t a, std::size_t b) { return entry_of(a) < entry_of(b); });
  for (const std::size_t point : points) ++entries_[entry_of(point)].expected;
}

std::shared_ptr<const Source> SharedNetworks::take(std::size_t point,
                                                   const Experiment& experiment) {
  Entry& entry = entries_[entry_of(point)];
  const std::lock_guard lock(entry.mutex);
  if (!entry.source) {
    // Were this thread to take on another point while it waits, that point could need this lock.
    tbb::this_task_arena::isolate([&] {
      entry.source =
          std::make_shared<Source>(load_source(experiment, job_.memory, job_.team.monitor()));
    });
    constexpr std::uint64_t description_bytes = 4096;
    kept_bytes_ += static_cast<std::uint64_t>(entry.source->bytes) + description_bytes;
    entry.kept = entries_.size() == 1 || kept_bytes_ <= kept_network_bytes;
  }
  const bool is_last = --entry.expected == 0;
  return is_last && !entry.kept ? std::exchange(entry.source, nullptr) : entry.source;
}

Plan SharedNetworks::prepare(std::size_t point) {
  try {
    const Experiment experiment = point_experiment(shared_, job_.experiment.sweep, point);
    return prepare_plan(experiment, *take(point, experiment), job_.memory, job_.experiment.sweep);
  } catch (const InputError& error) {
    Refusal refusal = error.refusal();
    refusal.place +=
        fmt::format("{}at point {} of the sweep ({})", refusal.place.empty() ? "" : ": ", point + 1,
                    point_text(job_.experiment.sweep, point));
    throw InputError(std::move(refusal));
  }
}

SweepPlan plan_sweep(const Job& job, SharedNetworks& networks) {
  SweepPlan plan{.points = std::vector<PointPlan>(count_points(job.experiment))};
  std::vector<std::size_t> order(plan.points.size());
  std::iota(order.begin(), order.end(), 0);
  networks.expect(order);
  const Monitor monitor = job.stage("checking the points");
  std::mutex mutex;
  NoticePlaces notices;
  double checked = 0;
  const double fixed_seconds =
      seconds_a_point + (job.experiment.output.points ? seconds_a_folder : 0);
  const auto check = [&](std::size_t point) {
    const Plan own = networks.prepare(point);
    plan.points[point] = {own.fingerprint.counts_hash(),
                          own.fingerprint.results_hash(),
                          own.trajectories,
                          {own.effort.seconds + fixed_seconds, own.effort.bytes},
                          own.experiment.sampling.half_width.has_value()};
    FileList files = job.experiment.output.points ? run_files(outline(own)) : FileList();
    const RowBytes rows =
        estimate_rows(own, many_row_bytes / static_cast<double>(order.size()), silent(monitor));
    const std::lock_guard lock(mutex);
    plan.points[point].files = &*plan.file_lists.insert(std::move(files)).first;
    plan.rows = {plan.rows.bytes + rows.bytes, plan.rows.is_most || rows.is_most};
    if (point == 0) {
      plan.fingerprint = own.fingerprint;
      plan.network = own.network;
      plan.experiment = with_reading(job.experiment, own.experiment);
    }
    if (own.largest.effort.seconds > plan.largest.effort.seconds) plan.largest = own.largest;
    for (std::size_t index = 0; index < own.notices.size(); ++index) {
      auto& place = notices.try_emplace(own.notices[index], point, index).first->second;
      place = std::min(place, {point, index});
    }
    monitor.report(++checked / static_cast<double>(order.size()));
  };
  check(0);
  for_each_point(job.team, std::span(order).subspan(1),
                 points_in_flight(job, plan.points[0].effort.bytes), check);
  plan.notices = earliest_notices(notices);
  extend_to_grid(plan.fingerprint, job.experiment, plan.points);
  return plan;
}

std::size_t points_in_flight(const Job& job, double bytes) {
  // Half is left to other programs, other ranks and the error of the estimate.
  const double threads = tbb::this_task_arena::max_concurrency();
  return static_cast<std::size_t>(std::clamp(job.memory.bytes / 2 / bytes, 1.0, threads));
}

void for_each_point(const Team& team, std::span<const std::size_t> points, std::size_t in_flight,
                    const std::function<void(std::size_t)>& work) {
  const Monitor stops = team.monitor();
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::exception_ptr failure;
  std::pair<bool, std::size_t> failure_rank;
  const auto take_points = [&] {
    for (std::size_t index = next++; index < points.size(); index = next++) {
      try {
        stops.poll();
        work(points[index]);
      } catch (...) {
        // An error outranks the interruptions that it causes, and an early point a later one.
        const Failure own = failure_of(std::current_exception());
        const std::pair rank{!own.is_error(), index};
        const std::lock_guard lock(mutex);
        if (!failure || rank < failure_rank) {
          failure = std::current_exception();
          failure_rank = rank;
        }
        next = points.size();
        if (own.kind == Failure::Kind::other) team.stop(Team::State::failed);
      }
    }
  };
  tbb::task_group group;
  for (std::size_t slot = 1; slot < std::min(in_flight, points.size()); ++slot) {
    group.run(take_points);
  }
  group.run_and_wait(take_points);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace transnn::program
