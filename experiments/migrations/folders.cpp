#include "migrations/folders.hpp"

#include "results/checkpoint.hpp"
#include "results/summary.hpp"

namespace transnn::program::migrations {
namespace {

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
    // Later releases add columns, so only the first two tell the program's file from a stranger's.
    const std::string header = sheet.columns.at(0).name + "," + sheet.columns.at(1).name;
    const std::string start = first_bytes(folder / within / sheet.file, header.size());
    if (start == header || sheet.file.extension() == ".gz") files[within / sheet.file];
  }
}

}  // namespace

OwnFiles unrecorded_files(const fs::path& folder) {
  OwnFiles files;
  std::vector<std::size_t> points;
  if (std::optional<AnyResult> summary = readable_summary(folder); !summary) {
    if (is_checkpoint(folder / checkpoint_file)) files[checkpoint_file];
    const Checkpoint shard = readable_checkpoint(folder / checkpoint_file).value_or(Checkpoint{});
    for (const auto& [number, point] : shard.points) {
      if (point.files_hash != 0) points.push_back(number);
    }
  } else if (const auto* sweep = std::get_if<SweepResult>(&*summary)) {
    for (const std::string& file : sweep_files()) files[file];
    const std::size_t kept = sweep->settings["output"]["points"] != false ? sheet(*sweep).rows : 0;
    while (points.size() < kept) points.push_back(points.size());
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

std::string without_old_suffix(std::string path) {
  constexpr std::string_view suffix = ".tmp";
  if (path.ends_with(suffix)) path.resize(path.size() - suffix.size());
  return path;
}

}  // namespace transnn::program::migrations
