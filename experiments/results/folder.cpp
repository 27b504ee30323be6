#include "results/folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "results/names.hpp"
#include "results/summary.hpp"
#include "support/refusals.hpp"
#include "support/system.hpp"

namespace transnn::program {
namespace {

// A commit renames the partial folder twice, so that its name says how far the commit has come:
// first the old files go, then the new ones move up. Either step can be repeated after a crash.
constexpr const char* clearing_folder = "transnn-clearing";
constexpr const char* moving_folder = "transnn-moving";

[[noreturn]] void refuse_strange(const fs::path& path) {
  refuse_with({advice("move it"), another_out()}, "{} is in the way, and transnn did not write it",
              path.string());
}

FileList files_under(const fs::path& folder) {
  FileList files;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (!entry.is_directory() || entry.is_symlink()) {
      files.push_back(entry.path().lexically_relative(folder));
    }
  }
  return files;
}

// A job empties its working folders, so nothing else may be in them. The first file that it puts
// there is its checkpoint or its record.
void require_only_working_files(const fs::path& working) {
  if (!is_present(working)) return;
  if (fs::is_symlink(working) || !fs::is_directory(working)) refuse_strange(working);
  const bool begun = is_present(working / checkpoint_file) || is_present(working / record_file) ||
                     working.filename() == moving_folder;
  for (const std::string& file : files_under(working)) {
    if (!is_working_file(file) || !(begun || file.ends_with("tmp"))) refuse_strange(working / file);
  }
}

// Flushing the whole file system waits for other programs' files too, so it pays only for many.
void flush_files(const fs::path& folder, const OwnFiles& files) {
  constexpr std::size_t few_files = 256;
  if (files.size() > few_files && flush_file_system(folder)) return;
  for (const auto& entry : files) File(folder / entry.first, O_RDONLY).flush();
}

const fs::path& made_folder(const fs::path& path) {
  make_folder(path);
  return path;
}

dev_t device_of(const fs::path& path) {
  struct stat found {};
  return stat(path.c_str(), &found) == 0 ? found.st_dev : 0;
}

}  // namespace

bool holds_job(const fs::path& folder) {
  return latest_checkpoint(folder) || !own_files(folder).empty();
}

std::optional<fs::path> latest_checkpoint(const fs::path& folder) {
  for (const char* within : {partial_folder, clearing_folder, moving_folder, ""}) {
    if (is_present(folder / within / checkpoint_file)) return folder / within / checkpoint_file;
  }
  return std::nullopt;
}

void require_writable(const fs::path& folder) {
  if (is_present(folder) && !fs::is_directory(folder)) {
    refuse_with({another_out()}, "{} is not a folder", folder.string());
  }
  require_known_format(folder);
}

void require_free(const fs::path& folder, bool overwrite) {
  require_writable(folder);
  if (overwrite || !holds_job(folder)) return;
  refuse_with({overwriting("to replace them"), advice("name another folder")},
              "{} already holds results", folder.string());
}

void clear_working_folder(const fs::path& folder, const FileList& kept) {
  std::error_code absent;
  for (const fs::path& left : std::vector<fs::path>(fs::directory_iterator(folder, absent), {})) {
    const std::string name = left.filename();
    FileList within;
    for (const std::string& file : kept) {
      if (file.starts_with(name + "/")) within.push_back(file.substr(name.size() + 1));
    }
    if (!within.empty()) clear_working_folder(left, within);
    if (within.empty() && std::ranges::count(kept, name) == 0) fs::remove_all(left);
  }
}

ResultFolder::ResultFolder(const fs::path& name, const std::vector<fs::path>& inputs, Notify notify)
    : first_name_(name), held_(made_folder(name)), notify_(std::move(notify)) {
  // Any other error means a file system without locks, which is no reason to refuse the job.
  if (flock(held_.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    refuse_with({advice("wait for that one"), another_out()}, "{} is in use by another transnn",
                name.string());
  }
  for (const char* working : {partial_folder, clearing_folder, moving_folder}) {
    require_only_working_files(name / working);
  }
  finish_commit();
  own_ = own_files(path());
  for (const fs::path& input : inputs) {
    std::error_code unreadable;
    const std::string within = fs::relative(input, path(), unreadable);
    if (!own_.contains(within) && !within.starts_with(partial_folder + std::string("/"))) continue;
    refuse_with({advice("copy it elsewhere"), another_out()},
                "{} is an input, and new results would replace it", input.string());
  }
  require_removable();
  require_room_for({record_file});
}

fs::path ResultFolder::name() const {
  if (fs::path now = held_.name(); !now.empty()) return now;
  throw std::runtime_error(first_name_.string() + " was removed while the job was writing to it");
}

fs::path ResultFolder::partial() const { return path() / partial_folder; }

// A link may lead into another result, and no file can be renamed into another file system.
void ResultFolder::require_own_subfolders(const fs::path& file, std::set<fs::path>& checked) const {
  if (!checked.insert(file.parent_path()).second) return;
  if (file.has_parent_path()) require_own_subfolders(file.parent_path(), checked);
  const fs::path within = file.parent_path();
  const fs::path folder = path() / (within.empty() ? "." : within);
  if (!is_present(folder)) return;
  if (fs::is_symlink(folder) || device_of(folder) != device_of(path())) {
    refuse_with({advice("put a plain folder in its place"), another_out()},
                "{} is a link or a mount point, and a job writes only within its own folder",
                (name() / within).string());
  }
  if (!fs::is_directory(folder)) refuse_strange(name() / within);
  if (access(folder.c_str(), R_OK | W_OK | X_OK) == 0) return;
  refuse_with({advice("make it writable"), another_out()}, "{} is read-only",
              (name() / within).string());
}

void ResultFolder::require_removable() const {
  std::set<fs::path> checked;
  for (const auto& entry : own_) require_own_subfolders(entry.first, checked);
}

void ResultFolder::require_room_for(const FileList& files, const fs::path& within) const {
  std::set<fs::path> checked;
  for (const std::string& leaf : files) {
    const fs::path file = within / leaf;
    require_own_subfolders(file, checked);
    if (is_present(path() / file) && (!own_.contains(file) || fs::is_directory(path() / file))) {
      refuse_strange(name() / file);
    }
  }
}

void ResultFolder::commit(const OwnFiles& hashed) {
  OwnFiles written;
  // The folders may have changed since the job began, so they are checked again.
  std::set<fs::path> folders;
  for (const std::string& file : files_under(partial())) {
    if (!is_working_file(file)) continue;
    if (file.ends_with("tmp")) {
      fs::remove(partial() / file);
      continue;
    }
    require_own_subfolders(file, folders);
    written[file] = hashed.contains(file) ? hashed.at(file) : hash_of_file(partial() / file);
  }
  // New files can be written again from their checkpoint, but the ones that they replace cannot.
  if (!own_.empty()) flush_files(partial(), written);
  write_record(partial(), written, own_.empty() ? Flush::no : Flush::yes);
  require_removable();
  for (const auto& entry : own_) copy_permissions(path() / entry.first, partial() / entry.first);
  for (const fs::path& folder : folders) copy_permissions(path() / folder, partial() / folder);
  fs::rename(partial(), path() / clearing_folder);
  finish_commit();
}

void ResultFolder::finish_commit() {
  if (is_present(path() / clearing_folder)) {
    remove_results();
    fs::rename(path() / clearing_folder, path() / moving_folder);
  }
  if (is_present(path() / moving_folder)) move_up("");
}

void ResultFolder::remove_results() {
  own_ = own_files(path());
  if (own_.empty()) return;
  require_removable();
  const auto remove = [&](const fs::path& file, std::optional<std::uint64_t> hash) {
    std::error_code absent;
    if (!fs::is_regular_file(fs::symlink_status(path() / file, absent))) return;
    if (hash && fs::file_size(path() / file) > 0 && hash_of_file(path() / file) != hash) return;
    fs::remove(path() / file);
    // A folder goes with its last file.
    fs::path above = file.parent_path();
    while (!above.empty() && rmdir((path() / above).c_str()) == 0) above = above.parent_path();
  };
  // Should this be cut short, the record says what is left, and no summary claims the rest.
  if (!is_present(path() / record_file)) {
    write_record(path(), own_, Flush::yes);
    own_[record_file];
  }
  if (own_.contains(summary_file)) remove(summary_file, own_[summary_file]);
  for (const auto& [file, hash] : own_) {
    if (file != record_file) remove(file, hash);
  }
  if (own_.contains(record_file)) remove(record_file, std::nullopt);
}

void ResultFolder::move_up(const fs::path& within) const {
  const fs::path from = path() / moving_folder / within;
  std::vector<fs::path> entries(fs::directory_iterator(from), {});
  std::partition(entries.begin(), entries.end(),
                 [](const fs::path& entry) { return entry.filename() != summary_file; });
  for (const fs::path& entry : entries) {
    const fs::path target = path() / within / entry.filename();
    if (fs::is_directory(entry) && fs::is_directory(target) && !fs::is_symlink(target)) {
      move_up(within / entry.filename());
      continue;
    }
    if (is_present(target)) {
      fs::path aside = fs::path(target).replace_extension(".changed");
      for (int number = 2; is_present(aside); ++number) {
        aside.replace_extension(fmt::format(".changed-{}", number));
      }
      fs::rename(target, aside);
      if (notify_) {
        notify_(fmt::format("{} was not as transnn wrote it, so it is kept as {}",
                            (name() / within / entry.filename()).string(),
                            aside.filename().string()));
      }
    }
    fs::rename(entry, target);
  }
  fs::remove(from);
}

}  // namespace transnn::program
