#pragma once

#include "experiment/analysis.hpp"
#include "support/files.hpp"

namespace transnn::program {

/// Writes a run's CSV files, as docs/result-files.md describes them. `summary` is `run_summary`'s.
void write_run_tables(const fs::path& folder, const Experiment& experiment,
                      const Solutions& solutions, const SamplerSettings& sampled,
                      const Analysis& analysis, const Json& summary, const Stages& stages);

/// A number of summary.json, or nothing for null.
std::optional<double> number_or_none(const Json& value);

}  // namespace transnn::program
