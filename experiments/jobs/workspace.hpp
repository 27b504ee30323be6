#pragma once

#include "jobs/job.hpp"
#include "jobs/saver.hpp"
#include "results/folder.hpp"

namespace transnn::program {

/// Throws `InputError` if the job may not write to its --out. It changes nothing, so a job asks
/// before its slow steps.
void require_usable_out(const Job& job);

/// A job's locked folder and the work that it holds. Only the first rank has one.
class Workspace {
 public:
  /// Takes up the work of --resume or of a merge. Throws `InputError` if that is another job's.
  Workspace(Job& job, const Fingerprint& fingerprint);

  /// Saves the first checkpoint. From here on a signal lets the job save its work.
  void begin();
  /// This job's time and that of the parts before it.
  double total_seconds() const { return earlier_seconds_ + job_.clock.seconds(); }
  /// Writes the report, puts the new files in place, prints the summary, and gives the exit status.
  int finish(const Json& summary);
  /// Puts the checkpoint in place and says what to do next. `work` is what the shard did.
  void finish_shard(const std::string& work);

  ResultFolder folder;
  Checkpoint checkpoint;
  Saver saver;

 private:
  Job& job_;
  double earlier_seconds_ = 0;
};

/// Adds how the job ran to a summary, and writes it and experiment.toml.
void write_summary(const fs::path& folder, Json& summary, const Settings& settings, const Job& job,
                   double sampling_seconds, double total_seconds);

}  // namespace transnn::program
