#include "results/ownership.hpp"

#include <charconv>
#include <fstream>
#include <set>

#include "results/checkpoint.hpp"
#include "results/csv.hpp"
#include "results/summary.hpp"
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

// A record may come from a stranger, so it reaches no further than a job could have.
OwnFiles read_record(const fs::path& folder) {
  OwnFiles files = {{record_file, {}}};
  std::ifstream record(folder / record_file);
  for (std::string line; std::getline(record, line);) {
    const std::size_t space = line.find(' ');
    if (space == line.npos || !is_working_file(line.substr(space + 1))) continue;
    std::uint64_t hash = 0;
    const bool known =
        std::from_chars(line.data(), line.data() + space, hash, 16).ec == std::errc();
    files[line.substr(space + 1)] = known ? std::optional(hash) : std::nullopt;
  }
  return files;
}

std::optional<AnyResult> readable_summary(const fs::path& folder) {
  try {
    return read_summary(folder);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void add_run_files(OwnFiles& files, const fs::path& folder, const fs::path& within, Result result) {
  // A summary names no nodes, and does not say whether there were too many links to list.
  if (result.settings["output"]["nodes"] != false) result.labels.resize(1);
  if (result.network.nodes <= max_drawn_nodes) result.links.emplace();
  for (const char* name : {summary_file, experiment_file, checkpoint_file}) files[within / name];
  for (const Sheet& sheet : sheets(result)) {
    const std::string header = csv_header(sheet);
    const std::string start = first_bytes(folder / within / sheet.file, header.size());
    if (header.starts_with(start) || sheet.file.extension() == ".gz") files[within / sheet.file];
  }
}

// Those that have folders of their own.
std::vector<std::size_t> kept_points(const SweepResult& sweep) {
  std::vector<std::size_t> points(sweep.settings["output"]["points"] != false ? sheet(sweep).rows
                                                                              : 0);
  for (std::size_t point = 0; point < points.size(); ++point) points[point] = point;
  return points;
}

OwnFiles derive_record(const fs::path& folder) {
  OwnFiles files;
  std::vector<std::size_t> points;
  if (std::optional<AnyResult> summary = readable_summary(folder); !summary) {
    if (is_checkpoint(folder / checkpoint_file)) files[checkpoint_file];
    const Checkpoint shard = readable_checkpoint(folder / checkpoint_file).value_or(Checkpoint{});
    for (const auto& [point, record] : shard.points) {
      if (record.files_hash != 0) points.push_back(point);
    }
  } else if (const auto* sweep = std::get_if<SweepResult>(&*summary)) {
    for (const std::string& file : sweep_files()) files[file];
    points = kept_points(*sweep);
  } else {
    add_run_files(files, folder, "", std::get<Result>(std::move(*summary)));
  }
  for (const std::size_t point : points) {
    std::optional<AnyResult> own = readable_summary(folder / point_folder(point));
    if (!own || !std::holds_alternative<Result>(*own)) continue;
    add_run_files(files, folder, point_folder(point), std::get<Result>(std::move(*own)));
  }
  return files;
}

}  // namespace

FileList run_files(const Result& result) {
  FileList files = {summary_file, experiment_file, checkpoint_file};
  for (const Sheet& sheet : sheets(result)) files.push_back(sheet.file);
  return files;
}

FileList sweep_files() { return {summary_file, experiment_file, checkpoint_file, sweep_file}; }

std::uint64_t hash_of_files(const fs::path& folder, const FileList& files) {
  std::uint64_t hash = 1;
  for (const std::string& file : files) hash = hash_of_file(folder / file, hash);
  return hash;
}

OwnFiles own_files(const fs::path& folder) {
  const bool recorded = first_bytes(folder / record_file, record_heading.size()) == record_heading;
  OwnFiles files = recorded ? read_record(folder) : derive_record(folder);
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
  // The second is release 1.0's.
  for (const std::string_view suffix : {temporary_suffix, std::string_view(".tmp")}) {
    if (within.ends_with(suffix)) within.resize(within.size() - suffix.size());
  }
  const std::string in_point = after_number(within, points_folder).value_or("");
  return after_number(within, ranks_folder) == ".bin" ||
         of_a_run.contains(in_point.starts_with('/') ? in_point.substr(1) : within);
}

}  // namespace transnn::program
