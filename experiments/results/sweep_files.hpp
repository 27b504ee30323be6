#pragma once

#include <string>

#include "results/progress.hpp"
#include "support/files.hpp"

namespace transnn::program {

/// What a sweep keeps of a point, from its summary.json: its row of sweep.csv and its checks.
Json point_outcome(const Json& summary, const Settings& settings);

/// A hash of a point's result files, by which a later job knows that they are still whole.
std::uint64_t point_files_hash(const fs::path& folder);

/// Adds the points' totals and adjusted checks to a sweep's summary.json.
void add_sweep_outcomes(Json& summary, const Settings& settings, const PointRecords& records);

/// `policies` is the list in the sweep's summary.json.
void write_sweep_table(const fs::path& path, const Settings& settings, const PointRecords& records,
                       const Json& policies);

}  // namespace transnn::program
