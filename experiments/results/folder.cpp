#include "results/folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>

#include "results/names.hpp"
#include "results/summary.hpp"
#include "support/system.hpp"

namespace transnn::program {
namespace {

// A commit renames the partial folder twice, so that its name says how far the commit has come:
// first the old files go, then the new ones move up. Either step can be repeated after a crash.
constexpr const char* clearing_folder = "transnn-clearing";
constexpr const char* moving_folder = "transnn-moving";

[[noreturn]] void refuse_strange(const fs::path& path) {
  throw InputError(path.string() +
                   " is in the way, and transnn did not write it; move it, or give another --out");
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
  for (const auto& entry : files) File(folder / entry.first, O_WRONLY).flush();
}

File opened_folder(const fs::path& path) {
  make_folder(path);
  return {path, O_RDONLY | O_DIRECTORY};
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
    throw InputError(folder.string() + " is not a folder; give --out a folder's name");
  }
  require_known_format(folder);
}

void clear_working_folder(const fs::path& folder, const fs::path& kept) {
  std::error_code absent;
  for (const fs::path& left : std::vector<fs::path>(fs::directory_iterator(folder, absent), {})) {
    if (left.filename() != kept) fs::remove_all(left);
  }
}

ResultFolder::ResultFolder(const fs::path& path, const std::vector<fs::path>& inputs, Notify notify)
    : path_(path), lock_(opened_folder(path)), notify_(std::move(notify)) {
  // Any other error means a file system without locks, which is no reason to refuse the job.
  if (flock(lock_.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(path.string() +
                     " is in use by another transnn; wait for that one, or give another --out");
  }
  for (const char* working : {partial_folder, clearing_folder, moving_folder}) {
    require_only_working_files(path_ / working);
  }
  finish_commit();
  own_ = own_files(path_);
  for (const fs::path& input : inputs) {
    std::error_code unreadable;
    const std::string within = fs::relative(input, path_, unreadable);
    if (!own_.contains(within) && !within.starts_with(partial_folder + std::string("/"))) continue;
    throw InputError(input.string() +
                     " is an input, and new results would replace it; copy it elsewhere, or give "
                     "another --out");
  }
  require_room_for({record_file});
}

fs::path ResultFolder::partial() const { return path_ / partial_folder; }

void ResultFolder::require_room_for(const FileList& files, const fs::path& within) const {
  for (const std::string& name : files) {
    const fs::path file = within / name;
    if (is_present(path_ / file) && (!own_.contains(file) || fs::is_directory(path_ / file))) {
      refuse_strange(path_ / file);
    }
    for (fs::path above = file.parent_path(); !above.empty(); above = above.parent_path()) {
      if (is_present(path_ / above) && !fs::is_directory(path_ / above)) {
        refuse_strange(path_ / above);
      }
    }
  }
}

void ResultFolder::commit() {
  OwnFiles written;
  for (const std::string& file : files_under(partial())) {
    if (!is_working_file(file)) continue;
    if (file.ends_with("tmp")) {
      fs::remove(partial() / file);
    } else {
      written[file] = hash_of_file(partial() / file);
    }
  }
  // New files can be written again from their checkpoint, but the ones that they replace cannot.
  if (!own_.empty()) flush_files(partial(), written);
  write_record(partial(), written, own_.empty() ? Flush::no : Flush::yes);
  fs::rename(partial(), path_ / clearing_folder);
  finish_commit();
}

void ResultFolder::finish_commit() {
  if (is_present(path_ / clearing_folder)) {
    remove_results();
    fs::rename(path_ / clearing_folder, path_ / moving_folder);
  }
  if (is_present(path_ / moving_folder)) move_up(path_ / moving_folder, path_);
}

void ResultFolder::remove_results() {
  own_ = own_files(path_);
  if (own_.empty()) return;
  const auto remove = [&](const fs::path& file, std::optional<std::uint64_t> hash) {
    std::error_code absent;
    if (!fs::is_regular_file(fs::symlink_status(path_ / file, absent))) return;
    if (hash && fs::file_size(path_ / file) > 0 && hash_of_file(path_ / file) != hash) return;
    fs::remove(path_ / file);
    // A folder goes with its last file.
    fs::path above = file.parent_path();
    while (!above.empty() && rmdir((path_ / above).c_str()) == 0) above = above.parent_path();
  };
  // Should this be cut short, the record says what is left, and no summary claims the rest.
  if (!is_present(path_ / record_file)) {
    write_record(path_, own_, Flush::yes);
    own_[record_file];
  }
  if (own_.contains(summary_file)) remove(summary_file, own_[summary_file]);
  for (const auto& [file, hash] : own_) {
    if (file != record_file) remove(file, hash);
  }
  if (own_.contains(record_file)) remove(record_file, std::nullopt);
}

void ResultFolder::move_up(const fs::path& from, const fs::path& to) const {
  std::vector<fs::path> entries(fs::directory_iterator(from), {});
  std::partition(entries.begin(), entries.end(),
                 [](const fs::path& entry) { return entry.filename() != summary_file; });
  for (const fs::path& entry : entries) {
    const fs::path target = to / entry.filename();
    if (fs::is_directory(entry) && fs::is_directory(target)) {
      move_up(entry, target);
      continue;
    }
    if (is_present(target)) {
      fs::path aside = fs::path(target).replace_extension(".changed");
      for (int number = 2; is_present(aside); ++number) {
        aside.replace_extension(fmt::format(".changed-{}", number));
      }
      fs::rename(target, aside);
      if (notify_) {
        notify_(fmt::format("{} was not as transnn wrote it, so it is kept as {}", target.string(),
                            aside.filename().string()));
      }
    }
    fs::rename(entry, target);
  }
  fs::remove(from);
}

}  // namespace transnn::program
