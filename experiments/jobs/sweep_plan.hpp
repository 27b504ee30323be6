#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <set>
#include <span>
#include <vector>

#include "jobs/job.hpp"
#include "plan/source.hpp"
#include "results/ownership.hpp"

namespace transnn::program {

/// Loads each of a sweep's networks once for the points that share it. Any thread may call it.
class SharedNetworks {
 public:
  explicit SharedNetworks(const Job& job);

  /// Orders `points` so that those of one network are together, and expects each to be prepared
  /// once. A network is dropped after its last point, unless it is small or the only one.
  void expect(std::vector<std::size_t>& points);
  /// Throws `InputError`, naming the point.
  Plan prepare(std::size_t point);

 private:
  struct Entry {
    std::mutex mutex;
    std::shared_ptr<const Source> source;
    std::size_t expected = 0;
    bool kept = false;
  };

  std::size_t entry_of(std::size_t point) const;
  std::shared_ptr<const Source> take(std::size_t point, const Experiment& experiment);

  const Job& job_;
  Experiment shared_;  ///< The job's, without its axes.
  std::deque<Entry> entries_;
  std::atomic<std::uint64_t> kept_bytes_ = 0;
};

struct PointPlan {
  std::uint64_t counts_hash = 0;
  std::uint64_t results_hash = 0;
  std::uint64_t trajectories = 0;
  Effort effort{};
  bool by_half_width = false;
  const FileList* files = nullptr;  ///< Of its folder, where that is kept.
};

/// A sweep whose every point has been checked.
struct SweepPlan {
  std::vector<PointPlan> points{};
  Experiment experiment{};  ///< With the reading of the network filled in, if there is but one.
  Fingerprint fingerprint{};
  std::set<FileList> file_lists{};
  NetworkFacts network{};  ///< Of the first point.
  Expense largest{};       ///< Of any point.
  std::vector<std::string> notices{};
  RowBytes rows{};  ///< Of all points.
};

/// Throws `InputError` for the first bad point.
SweepPlan plan_sweep(const Job& job, SharedNetworks& networks);

/// How many points of this size fit in memory at once: at least 1, and at most one a thread.
std::size_t points_in_flight(const Job& job, double bytes);

/// Calls `work` for each point, in order, `in_flight` at a time. A thread that finds no point left
/// helps with the blocks of the others. The first failure stops the rest.
void for_each_point(const Team& team, std::span<const std::size_t> points, std::size_t in_flight,
                    const std::function<void(std::size_t)>& work);

}  // namespace transnn::program
