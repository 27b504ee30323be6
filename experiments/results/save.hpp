#pragma once

#include "results/checkpoint.hpp"
#include "results/ownership.hpp"
#include "support/stages.hpp"

namespace transnn::program {

/// Gives a sweep the table, checks and draws of its points, which it takes out of `saved`.
void tabulate_points(SweepResult& sweep, SavedPoints& saved);

/// Writes a run's CSV files, but for those whose rows were written as they came.
OwnFiles write_tables(const fs::path& folder, const Result& result, const Stages& stages);

/// Writes the whole run of each scenario, if there are any. A sweep's points have no reports.
void write_scenarios(const fs::path& folder, const Result& result, const fs::path& network_copy,
                     bool with_reports, const Monitor& monitor);

/// Writes experiment.toml and summary.json.
void write_summary(const fs::path& folder, const Experiment& experiment, const std::string& json);

}  // namespace transnn::program
