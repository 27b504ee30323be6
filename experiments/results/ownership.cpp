#include "results/ownership.hpp"

#include <charconv>
#include <fstream>
#include <set>

#include "migrations/folders.hpp"
#include "results/form.hpp"
#include "results/names.hpp"
#include "settings/measure_keys.hpp"
#include "support/hash.hpp"

namespace transnn::program {
namespace {

constexpr std::string_view record_heading =
    "# transnn wrote these files, with these hashes. It removes or replaces no others.\n";

// What follows "<folder>/<digits>" in a path, if it begins so.
std::optional<std::string> after_number(const std::string& path, const std::string& folder) {
  const std::size_t end = path.find_first_not_of("0123456789", folder.size() + 1);
  if (!path.starts_with(folder + "/") || end == path.npos || end == folder.size() + 1) return {};
  return path.substr(end);
}

// The path within a scenario's folder, if it lies in one.
std::string outside_scenario(const std::string& path) {
  const std::string prefix = scenario_folder("");
  const std::size_t end = path.find('/', prefix.size());
  const bool within = path.starts_with(prefix) && end != path.npos &&
                      is_fit_name(path.substr(prefix.size(), end - prefix.size()));
  return within ? path.substr(end + 1) : path;
}

// Bisects the sorted record, so that loading each of a sweep's points does not read all of it.
void skip_to(std::ifstream& record, const std::string& prefix) {
  std::string line;
  const auto to_line_after = [&](std::streamoff offset) -> std::istream& {
    record.clear();
    return std::getline(record.seekg(offset), line);
  };
  std::streamoff low = 0;
  for (std::streamoff high = record.seekg(0, std::ios::end).tellg(); low < high;) {
    const std::streamoff middle = low + (high - low) / 2;
    if (std::getline(to_line_after(middle), line) && line.substr(line.find(' ') + 1) < prefix) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  to_line_after(low);
}

}  // namespace

FileList run_files(const Result& result) {
  FileList files = {summary_file, experiment_file, checkpoint_file};
  for (const Sheet& sheet : sheets(result)) files.push_back(sheet.file);
  if (result.scenario_runs.empty()) return files;
  const FileList own = files;
  for (std::size_t index = 0; index < result.scenarios.size(); ++index) {
    const fs::path folder = scenario_folder(result.scenarios[index].name);
    for (const std::string& file : index == 0 ? own : run_files(*result.scenario_runs[index - 1])) {
      if (file != checkpoint_file && file != scenarios_file) files.push_back(folder / file);
    }
  }
  return files;
}

FileList sweep_files() { return {summary_file, experiment_file, checkpoint_file, sweep_file}; }

std::uint64_t hash_of_files(const fs::path& folder, const FileList& files) {
  std::uint64_t hash = 1;
  for (const std::string& file : files) hash = hash_of_file(folder / file, hash);
  return hash;
}

OwnFiles recorded_files(const fs::path& folder, const std::string& prefix) {
  if (first_bytes(folder / record_file, record_heading.size()) != record_heading) return {};
  OwnFiles files = {{record_file, {}}};
  std::ifstream record(folder / record_file);
  if (!prefix.empty()) skip_to(record, prefix);
  for (std::string line; std::getline(record, line);) {
    const std::size_t space = line.find(' ');
    const std::string file = line.substr(space + 1);
    if (!file.starts_with(prefix)) break;
    // A record may come from a stranger, so it reaches no further than a job could have.
    if (space == line.npos || !is_working_file(file) || file.ends_with("tmp")) continue;
    std::uint64_t hash = 0;
    const bool known =
        std::from_chars(line.data(), line.data() + space, hash, 16).ec == std::errc();
    files[file] = known ? std::optional(hash) : std::nullopt;
  }
  return files;
}

OwnFiles own_files(const fs::path& folder) {
  OwnFiles files = recorded_files(folder);
  if (files.empty()) files = migrations::unrecorded_files(folder);
  FileList reports;
  for (const auto& entry : files) {
    if (!entry.first.ends_with(summary_file)) continue;
    const fs::path report = fs::path(entry.first).replace_filename(report_file);
    if (is_own_report(folder / report)) reports.push_back(report);
  }
  for (const std::string& report : reports) files[report].reset();
  return files;
}

void write_record(const fs::path& folder, const OwnFiles& files, Flush flush) {
  std::string text(record_heading);
  for (const auto& [file, hash] : files) {
    if (file == record_file || file.ends_with(report_file)) continue;
    text += fmt::format("{} {}\n", hash ? hash_text(*hash) : "-", file);
  }
  replace_file(folder / record_file, text, flush);
}

bool is_own_report(const fs::path& path) {
  std::error_code absent;
  return first_bytes(path, 16384).find(" · transnn report</title>") != std::string::npos ||
         fs::file_size(path, absent) == 0;
}

bool is_working_file(std::string within) {
  static const std::set<std::string> of_a_run = [] {
    std::set<std::string> names = {summary_file, experiment_file, checkpoint_file,
                                   report_file,  record_file,     "policies/mdp/policy.csv.gz"};
    for (const Sheet& sheet : every_sheet()) names.insert(sheet.file);
    return names;
  }();
  if (within.ends_with(temporary_suffix)) return true;
  within = migrations::without_old_suffix(std::move(within));
  const std::string in_point = after_number(within, points_folder).value_or("");
  const std::string file =
      outside_scenario(in_point.starts_with('/') ? in_point.substr(1) : within);
  const std::string stem = fs::path(file).stem();
  // A policy of the user's has the files that any policy may have.
  const bool of_policy = fs::path(file).parent_path().parent_path() == "policies" &&
                         of_a_run.contains("policies/none" / fs::path(file).filename());
  return after_number(within, ranks_folder) == ".bin" || of_a_run.contains(file) || of_policy ||
         (is_fit_name(stem) && file == order_file(stem));
}

}  // namespace transnn::program
