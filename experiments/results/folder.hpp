#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "results/ownership.hpp"

namespace transnn::program {

/// Whether the folder holds results, a shard or an unfinished job.
bool holds_job(const fs::path& folder);

/// The checkpoint of the unfinished job, or else of the finished one.
std::optional<fs::path> latest_checkpoint(const fs::path& folder);

/// Throws `InputError` for a file that is no folder, and for results of a newer format.
void require_writable(const fs::path& folder);

/// The same, and for one that holds a job, unless that may be replaced.
void require_free(const fs::path& folder, bool overwrite);

/// A result folder that this process alone may write. New files gather in `partial()`, and earlier
/// results stay whole until `commit`. If it is moved, the work follows it.
class ResultFolder {
 public:
  using Notify = std::function<void(std::string_view)>;

  /// Makes the folder, locks it and finishes any `commit` that was cut short. The lock ends with
  /// the process. Throws `InputError` if another process has it, or if one of `inputs` is among
  /// the results that a commit would remove.
  ResultFolder(const fs::path& name, const std::vector<fs::path>& inputs, Notify notify = {});

  /// Where it is now, for users and other processes. Throws `std::runtime_error` if it is gone.
  fs::path name() const;
  bool is_gone() const { return held_.name().empty(); }
  /// These two are for this process's own reading and writing.
  const fs::path& path() const { return held_.path(); }
  fs::path partial() const;

  /// Throws `InputError` if one of these new files would land on somebody else's, or could not be
  /// put in its place.
  void require_room_for(const FileList& files, const fs::path& within = {}) const;
  /// Replaces the earlier results by the files in `partial()`. An earlier file that somebody has
  /// changed stays, under another name if its own is needed.
  /// The files of `hashed` are not read again.
  void commit(const OwnFiles& hashed = {});

 private:
  void require_own_subfolders(const fs::path& file, std::set<fs::path>& checked) const;
  void require_removable() const;
  void finish_commit();
  void remove_results();
  void move_up(const fs::path& within) const;

  fs::path first_name_;
  HeldFolder held_;
  Notify notify_;
  OwnFiles own_;
};

/// Empties a folder within `ResultFolder::partial`, but for these files.
void clear_working_folder(const fs::path& folder, const FileList& kept);

}  // namespace transnn::program
