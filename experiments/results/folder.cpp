#include "results/folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "results/names.hpp"
#include "settings/settings.hpp"

namespace transnn::program {
namespace {

// A commit renames the partial folder twice, so that its name says how far the commit has come:
// first the old files go, then the new ones move up. Either step can be repeated after a crash.
constexpr const char* clearing_folder = "transnn-clearing";
constexpr const char* moving_folder = "transnn-moving";

bool is_present(const fs::path& path) {
  std::error_code unreadable;
  return fs::exists(fs::symlink_status(path, unreadable));
}

void add_present(std::vector<fs::path>& files, const fs::path& folder, const fs::path& within,
                 std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (is_present(folder / within / name)) files.push_back(within / name);
  }
}

void add_run_files(std::vector<fs::path>& files, const fs::path& folder, const fs::path& run) {
  add_present(files, folder, run,
              {summary_file, report_file, experiment_file, checkpoint_file, "nodes.csv",
               "steps.csv", "links.csv", "policies.csv", "sweep.csv"});
  if (!is_present(folder / run / "policies")) return;
  for (const std::string& policy : find_key("control.policies").choices) {
    add_present(files, folder, run / "policies" / policy,
                {"nodes.csv", "steps.csv", "schedule.csv", "vaccinations.csv", "example.csv",
                 "policy.csv", "policy.csv.gz"});
  }
}

bool is_from_program(const fs::path& folder) {
  std::string line;
  std::getline(std::ifstream(folder / experiment_file), line);
  return line.starts_with(written_heading) || is_present(folder / checkpoint_file) ||
         is_present(folder / clearing_folder) || is_present(folder / moving_folder);
}

void remove_results(const fs::path& folder) {
  for (const fs::path& file : result_files(folder)) {
    fs::remove(folder / file);
    // A folder goes with its last file.
    fs::path parent = file.parent_path();
    while (!parent.empty() && rmdir((folder / parent).c_str()) == 0) parent = parent.parent_path();
  }
}

void move_entries(const fs::path& from, const fs::path& to) {
  std::vector<fs::path> entries(fs::directory_iterator(from), {});
  std::partition(entries.begin(), entries.end(),
                 [](const fs::path& entry) { return entry.filename() != summary_file; });
  for (const fs::path& entry : entries) {
    const fs::path target = to / entry.filename();
    if (fs::is_directory(entry) && fs::is_directory(target)) {
      move_entries(entry, target);
    } else {
      fs::rename(entry, target);
    }
  }
  fs::remove(from);
}

// Flushing the whole file system waits for other programs' files too, so it pays only for many.
void flush_results(const fs::path& folder) {
  constexpr std::size_t few_files = 256;
  const std::vector<fs::path> files = result_files(folder);
  if (files.size() <= few_files) {
    for (const fs::path& file : files) File(folder / file, O_WRONLY).flush();
  } else if (const File opened(folder, O_RDONLY); syncfs(opened.descriptor()) != 0) {
    const int cause = errno;
    throw std::system_error(cause, std::generic_category(), "cannot write " + folder.string());
  }
}

File opened_folder(const fs::path& path) {
  make_folder(path);
  return {path, O_RDONLY | O_DIRECTORY};
}

}  // namespace

std::vector<fs::path> result_files(const fs::path& folder) {
  std::vector<fs::path> files;
  add_run_files(files, folder, "");
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder / "points", absent)) {
    const std::string name = entry.path().filename();
    if (name.size() < 4 || name.find_first_not_of("0123456789") != name.npos) continue;
    add_run_files(files, folder, fs::path("points") / name);
  }
  return files;
}

bool holds_job(const fs::path& folder) {
  return latest_checkpoint(folder) || !result_files(folder).empty();
}

std::optional<fs::path> latest_checkpoint(const fs::path& folder) {
  for (const char* within : {partial_folder, clearing_folder, moving_folder, ""}) {
    if (is_present(folder / within / checkpoint_file)) return folder / within / checkpoint_file;
  }
  return std::nullopt;
}

void require_known_format(const fs::path& folder) {
  const Json summary = Json::parse(std::ifstream(folder / summary_file), nullptr, false);
  if (!summary.contains("format") || !summary["format"].is_number()) return;
  if (summary["format"] <= result_format) return;
  throw InputError(
      fmt::format("{} has format {}, and transnn {} reads format {}; use a newer release",
                  folder.string(), json_text(summary["format"]), TRANSNN_VERSION, result_format));
}

void require_only_own_files(const fs::path& folder, const std::vector<fs::path>& inputs) {
  if (is_present(folder) && !fs::is_directory(folder)) {
    throw InputError(folder.string() + " is not a folder; give --out a folder's name");
  }
  const std::vector<fs::path> files = result_files(folder);
  if (!files.empty() && !is_from_program(folder)) {
    throw InputError(fmt::format(
        "{} has a result file's name, but transnn did not write it; move it, or give another --out",
        (folder / files.front()).string()));
  }
  for (const char* name : {"points", "policies"}) {
    if (!is_present(folder / name) || fs::is_directory(folder / name)) continue;
    throw InputError((folder / name).string() + " is in the way; move it, or give another --out");
  }
  if (files.empty()) return;
  for (const fs::path& input : inputs) {
    std::error_code unreadable;
    const fs::path within = fs::relative(input, folder, unreadable);
    if (std::find(files.begin(), files.end(), within) == files.end()) continue;
    throw InputError(
        fmt::format("{} is an input, and new results would replace it; copy it elsewhere, or give "
                    "another --out",
                    input.string()));
  }
}

ResultFolder::ResultFolder(const fs::path& path) : path_(path), lock_(opened_folder(path)) {
  // Any other error means a file system without locks, which is no reason to refuse the job.
  if (flock(lock_.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(path.string() +
                     " is in use by another transnn; wait for that one, or give another --out");
  }
  finish_commit();
}

fs::path ResultFolder::partial() const { return path_ / partial_folder; }

void ResultFolder::commit() const {
  // New files can be written again from their checkpoint, but the ones that they replace cannot.
  if (is_present(path_ / checkpoint_file)) flush_results(partial());
  fs::rename(partial(), path_ / clearing_folder);
  finish_commit();
}

void ResultFolder::finish_commit() const {
  if (is_present(path_ / clearing_folder)) {
    remove_results(path_);
    fs::rename(path_ / clearing_folder, path_ / moving_folder);
  }
  if (is_present(path_ / moving_folder)) move_entries(path_ / moving_folder, path_);
}

}  // namespace transnn::program
