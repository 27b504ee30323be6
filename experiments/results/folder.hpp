#pragma once

#include <optional>
#include <vector>

#include "support/files.hpp"

namespace transnn::program {

/// The files under `folder` that have the names of result files, relative to it, summary.json
/// first.
std::vector<fs::path> result_files(const fs::path& folder);

/// Whether the folder holds results, a shard or an unfinished job.
bool holds_job(const fs::path& folder);

/// The checkpoint of the unfinished job, or else of the finished one.
std::optional<fs::path> latest_checkpoint(const fs::path& folder);

/// Throws `InputError` if the folder's results are of a newer format.
void require_known_format(const fs::path& folder);

/// Throws `InputError` if writing results would destroy one of `inputs`, or any file that the
/// program did not write.
void require_only_own_files(const fs::path& folder, const std::vector<fs::path>& inputs);

/// A result folder that this process alone may write. New files gather in `partial()`, and earlier
/// results stay whole until `commit`.
class ResultFolder {
 public:
  /// Makes the folder, locks it and finishes any `commit` that was cut short. The lock ends with
  /// the process. Throws `InputError` if another process has it.
  explicit ResultFolder(const fs::path& path);

  const fs::path& path() const { return path_; }
  fs::path partial() const;
  /// Replaces the earlier results by the files in `partial()`.
  void commit() const;

 private:
  void finish_commit() const;

  fs::path path_;
  File lock_;
};

}  // namespace transnn::program
