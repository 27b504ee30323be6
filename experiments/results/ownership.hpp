#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "support/files.hpp"
#include "transnn/result.hpp"

// Which files of a folder the program wrote. It removes and replaces no others.
namespace transnn::program {

/// Paths within a folder.
using FileList = std::vector<std::string>;

/// The files of a run's folder, but for its report. `result` needs no tables.
FileList run_files(const Result& result);

/// The files at the top of a sweep's folder, but for its report.
FileList sweep_files();

/// A hash of a run's files, by which a later job knows that a sweep's point is still whole.
std::uint64_t hash_of_files(const fs::path& folder, const FileList& files);

/// The hash of what was written into each file, where that is known.
using OwnFiles = std::map<std::string, std::optional<std::uint64_t>>;

/// The record itself, and those of its files that begin with `prefix`. Empty if there is none.
OwnFiles recorded_files(const fs::path& folder, const std::string& prefix = "");

/// Those, with their reports.
OwnFiles own_files(const fs::path& folder);

void write_record(const fs::path& folder, const OwnFiles& files, Flush flush);

/// A report may be written again at any time, so it is known by its title and not by a hash.
bool is_own_report(const fs::path& path);

/// Whether a job could have written this path, within the folder that it works in.
bool is_working_file(std::string within);

}  // namespace transnn::program
