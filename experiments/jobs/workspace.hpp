#pragma once

#include "jobs/job.hpp"
#include "jobs/saver.hpp"
#include "results/folder.hpp"
#include "results/network_copy.hpp"
#include "results/save.hpp"

namespace transnn::program {

/// The work that a job holds and, unless it runs in memory, its locked folder. Only the first rank
/// has one.
class Workspace {
 public:
  /// Throws `InputError` for work of this job that cannot be continued.
  using Vetting = std::function<void(const Checkpoint&, const fs::path& folder)>;

  /// Takes up the work of --resume or of a merge, and changes nothing yet. `files` are those that
  /// the finished job will have. Throws `InputError`.
  Workspace(Job& job, const Fingerprint& fingerprint, FileList files, const Vetting& vet);

  /// Saves the first checkpoint.
  void begin();

  /// This job's time and that of the parts before it.
  double total_seconds() const { return earlier_seconds_ + job_.clock.seconds(); }
  /// Where new files gather. Empty in memory, as is the next.
  fs::path partial() const { return folder ? folder->partial() : fs::path(); }
  const fs::path& network_copy() const { return network_copy_; }

  /// Saves the last checkpoint. In memory, it gives the bytes.
  std::string seal();

  /// Writes the summary and the report, and puts the new files in place.
  template <typename Whole>
  void finish(Whole& result) {
    if (!folder) return;
    write_summary(partial(), with_network_copy(result.experiment, network_copy_),
                  summary_json(result));
    write_file(partial() / report_file, report_html(result));
    folder->commit();
    result.folder = folder->path();
  }

  /// Puts the checkpoint in place. `work` is what the shard did.
  FinishedShard finish_shard(std::string work);

  std::optional<ResultFolder> folder;
  Checkpoint checkpoint;
  Saver saver;

 private:
  void take_up(const Fingerprint& fingerprint, const fs::path& path, const Vetting& vet);

  Job& job_;
  bool resumed_ = false;
  double earlier_seconds_ = 0;
  fs::path network_copy_;
};

}  // namespace transnn::program
