#pragma once

#include <string>
#include <string_view>

#include "experiment/experiment.hpp"
#include "support/files.hpp"

// What a job prints on standard output. All of it is whole lines, safe for a terminal.
namespace transnn::program {

/// Tells the summary.json of a run or a sweep.
std::string summary_text(const Json& summary, const fs::path& folder);

/// For --dry-run: what would be run, and what it would take on this many threads in all.
std::string planned_run_text(const Experiment& experiment);
std::string effort_text(const Effort& effort, int threads);

/// `text` beside its label, wrapped to the width of a terminal.
std::string labelled(std::string_view label, std::string_view text);

/// The policies side by side, from a run's summary.json.
std::string policies_text(const Json& summary);

}  // namespace transnn::program
