#pragma once

#include "jobs/sweep_plan.hpp"

namespace transnn::program {

/// A sweep under way.
struct Sweep {
  Job& job;
  SharedNetworks networks{job};
  SweepPlan plan{};
  /// Its folder as users know it, and where its points are written. All three are empty in memory.
  fs::path folder{};
  fs::path partial{};
  fs::path network_copy{};
  /// The sweep folders that may hold saved work on its points, the most recent first.
  std::vector<fs::path> stores{};
  /// In memory, with output.points: the result of each point.
  std::vector<Result> results{};
};

/// Whether the record is of this very point and its files are whole, in which case they are
/// brought into the partial folder.
bool reuse_point(const Sweep& sweep, std::size_t point, const SavedPoint& record);

/// Runs a point with all of `team`, from any checkpoint that it has. The first gets the record.
/// `on_progress` receives the fraction sampled.
std::optional<SavedPoint> run_point(Sweep& sweep, const Team& team, std::size_t point,
                                    const std::function<void(double)>& on_progress);

}  // namespace transnn::program
