#pragma once

#include "jobs/job.hpp"
#include "jobs/saver.hpp"
#include "results/folder.hpp"
#include "results/network_copy.hpp"
#include "results/row_files.hpp"
#include "results/save.hpp"

namespace transnn::program {

/// The work that a job holds and, unless it runs in memory, its locked folder. Only the first rank
/// has one.
class Workspace {
 public:
  /// Takes up the work of a resumed job or of a merge, and changes nothing yet. `files` are those
  /// that the finished job will have. Each stored checkpoint goes through `adopt`. Throws
  /// `InputError`.
  Workspace(Job& job, const Fingerprint& fingerprint, FileList files,
            const std::function<void(Checkpoint&)>& adopt);

  /// Saves the first checkpoint. Until then `checkpoint` has the header that it was stored with.
  void begin();

  /// This job's time and that of the parts before it.
  double total_seconds() const { return saved_seconds_ + job_.clock.seconds(); }
  /// The folder as users know it. Empty in memory, as are the next two.
  fs::path name() const { return folder ? folder->name() : fs::path(); }
  /// Where new files gather.
  fs::path partial() const { return folder ? folder->partial() : fs::path(); }
  /// The folders that may hold the rows of its saved work.
  std::vector<fs::path> stores() const;
  const fs::path& network_copy() const { return network_copy_; }

  /// Saves the last checkpoint. In memory, it gives the bytes.
  std::string seal();

  /// Writes the summary and the report, and puts the new files in place.
  template <typename Whole>
  void finish(Whole& result, const OwnFiles& hashed = {}) {
    if (!folder) return;
    if constexpr (std::same_as<Whole, Result>) {
      write_scenarios(partial(), result, network_copy_, true, job_.team.monitor());
    }
    write_summary(partial(), with_network_copy(result.experiment, network_copy_),
                  summary_json(result));
    write_file(partial() / report_file, report_html(result));
    folder->commit(hashed);
    result.folder = folder->name();
    if constexpr (std::is_same_v<Whole, Result>) {
      locate_rows(result, result.folder, recorded_files(folder->path()));
    }
  }

  /// Removes the unfinished work. Earlier results stay.
  void discard();

  /// Puts the checkpoint in place. `work` is what the shard did.
  FinishedShard finish_shard(std::string work);

  std::optional<ResultFolder> folder;
  Checkpoint checkpoint;
  Saver saver;

 private:
  void resume(const Fingerprint& fingerprint, const std::function<void(Checkpoint&)>& adopt);
  void save();

  Job& job_;
  CheckpointHeader header_;
  fs::path announced_;
  bool resumed_ = false;
  double saved_seconds_ = 0;
  fs::path network_copy_;
};

}  // namespace transnn::program
