#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <optional>

#include "jobs/team.hpp"
#include "plan/inputs.hpp"
#include "plan/plan.hpp"
#include "plan/recording.hpp"
#include "results/checkpoint.hpp"
#include "support/stages.hpp"
#include "support/stopwatch.hpp"
#include "support/system.hpp"

namespace transnn::program {

/// The stages that take most of a job's time, as a rule.
inline constexpr const char* sampling_stage = "sampling";
inline constexpr const char* sweeping_stage = "sweeping";

/// A run, a sweep or a merge. Any thread may call its functions.
struct Job {
  JobOptions options;
  Monitor monitor;
  Team team{options.ranks, monitor.cancelled};
  Experiment experiment{};
  InputHashes inputs{};
  MemoryLimit memory = memory_limit();
  Stopwatch clock{};
  /// For a merge, on the first rank: the shards' folders, in their order.
  std::vector<fs::path> shard_folders{};
  std::optional<Restoration> restoration{};
  mutable std::atomic<bool> warned = false;
  mutable std::atomic<bool> told_of_counters = false;
  /// The best orders so far, by `choice_key`, each with the lock of whoever is choosing it.
  mutable std::map<std::string, std::pair<std::mutex, std::optional<BestOrder>>> choices{};
  mutable std::mutex choosing{};

  bool merges() const { return !shard_folders.empty(); }
  /// On all ranks together.
  int threads() const;
  void notice(std::string_view text) const;
  Monitor stage(const std::string& name) const;
  Stages stages() const;
  /// Says once if these seconds of one core are a long wait.
  void warn_if_long(double seconds, const Expense& largest) const;
  /// The same before any work. Only the sampler can tell its own time, so that waits.
  void warn_if_planned_long(double seconds, const Expense& largest) const;
  /// Says if the rows will take very much room. Throws `InputError` if they cannot fit.
  void announce_rows(const RowBytes& rows) const;
  /// `stage`, which does the same by its pace once it has run for a few seconds.
  Monitor watched(Monitor stage, const Expense& largest) const;

  /// Throws a `SharedFailure` unless every rank read the same inputs. Then it gives `notices`,
  /// after adding one for each input file that is not what a stored experiment read.
  void settle_inputs(const Fingerprint& fingerprint, std::vector<std::string>& notices) const;
  /// Throws `InputError` if no more trajectories may be drawn for the work in this folder.
  void require_open(const fs::path& folder) const;
  /// Fills in the experiment of a result and how the job ran, but for its times. The summary must
  /// have its draws.
  void describe(Summary& summary, Provenance& provenance, Experiment resolved,
                const Fingerprint& fingerprint) const;
};

/// The target that --simd stands for. Throws `InputError` if this machine has none such.
std::string simd_target(const std::string& name);

/// Throws the `InputError` for an axis where one value is needed.
[[noreturn]] void refuse_swept(const Experiment& experiment, const Axis& axis);

/// Checks the experiment and the folder, and gives the job its experiment on every rank.
void open_job(Job& job, const Experiment& given);

JobOutcome run_single(Job& job);
JobOutcome run_sweep(Job& job);

}  // namespace transnn::program
