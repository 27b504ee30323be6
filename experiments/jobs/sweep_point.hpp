#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "jobs/sweep_plan.hpp"

namespace transnn::program {

/// Where a sweep's points are written, and where earlier work on them may be.
struct PointPlaces {
  fs::path partial{};
  std::vector<fs::path> earlier{};  ///< Sweep folders, the most recent first.
};

/// Whether the record is of this very point and its files are whole, in which case they are
/// brought into the partial folder.
bool reuse_point(const Job& job, const PointPlaces& places, std::size_t point,
                 const PointPlan& plan, const PointRecord& record);

/// Runs a point with all of `ranks`, from any checkpoint that it has. The first gets the record.
/// `on_progress` receives the fraction sampled.
std::optional<PointRecord> run_point(const Job& job, const Ranks& ranks, SharedNetworks& networks,
                                     const PointPlaces& places, std::size_t point,
                                     const PointPlan& plan,
                                     const std::function<void(double)>& on_progress);

}  // namespace transnn::program
