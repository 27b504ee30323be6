#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "transnn/effort.hpp"
#include "transnn/monitor.hpp"
#include "transnn/result.hpp"

// A job is a run or a sweep with all that the command line offers: a folder that it saves to as it
// goes, resuming, shards and MPI ranks.
namespace transnn {

/// Part `index`, from 1, of `count`.
struct Shard {
  std::uint64_t index = 1;
  std::uint64_t count = 1;
  bool operator==(const Shard&) const = default;
};

/// The processes that share a job, each of which makes the same call. The default is a process
/// alone; transnn-mpi fills in the rest, so nothing else depends on MPI.
struct Ranks {
  int rank = 0;
  int size = 1;
  std::function<void(int rank, std::string_view bytes)> send{};
  std::function<std::string(int rank)> receive{};

  bool first() const { return rank == 0; }
};

/// A second base of an exception that all ranks throw together. After any other, the other ranks
/// are still waiting, and the caller must end them.
struct SharedFailure {};

/// How a job is done and where it goes. None of it changes a count.
struct JobOptions {
  /// Without it, and without `automatic_out`, nothing is written.
  std::optional<std::filesystem::path> out{};
  /// Where `out` is not given: results/<name>, or the next free name.
  bool automatic_out = false;
  /// With both, the job in the folder is continued if it is this one, and else replaced.
  bool overwrite = false;
  bool resume = false;
  /// Checks the input, and gives a `Forecast`.
  bool dry_run = false;
  std::optional<Shard> shard{};
  std::string simd = "best";
  std::optional<double> checkpoint_seconds{};
  Ranks ranks{};

  // Any thread may call the next two.

  /// Receives what was assumed, as soon as it is known.
  std::function<void(std::string_view)> on_notice{};
  /// Receives the name of each stage as it begins, and the monitor's progress is then that stage's.
  /// Without it the progress is that of the sampling.
  std::function<void(std::string_view)> on_stage{};
  /// Called once the job has work in this folder that a later one could continue. Ranks other
  /// than the first may get no path.
  std::function<void(const std::filesystem::path&)> on_saving{};
};

/// What a job would do and take.
struct Forecast {
  Experiment experiment{};
  NetworkFacts network{};
  /// Of the run, or of each point of this shard with its number, from 0.
  std::vector<std::pair<std::size_t, std::uint64_t>> trajectories{};
  bool exact = false;
  Effort effort{};
  int threads = 1;  ///< On all ranks together.
  /// Of a run on a static network.
  std::optional<Offspring> offspring{};
  /// These two are of a run, not of a sweep.
  std::size_t steps = 0;
  std::optional<double> step_seconds{};
  /// Of the files that grow with the trajectories, at most.
  double row_bytes = 0;
};

struct FinishedShard {
  Shard shard{};
  std::string work{};  ///< Such as "8,192 trajectories".
  std::filesystem::path folder{};
};

/// Ranks other than the first get `std::monostate`.
using JobOutcome = std::variant<std::monostate, Result, SweepResult, FinishedShard, Forecast>;

/// Runs the experiment, or its sweep if it has one. When it is cancelled it saves its work first.
/// Throws `InputError`, `Cancelled`, and `std::system_error` where a file cannot be written.
JobOutcome run_job(const Experiment& experiment, const JobOptions& options,
                   const Monitor& monitor = {});

/// Joins the folders of all shards of one job. `changes` say where input files are now.
JobOutcome merge_shards(std::span<const std::filesystem::path> folders,
                        std::span<const Change> changes, const JobOptions& options,
                        const Monitor& monitor = {});

struct StoredJob {
  Experiment experiment{};
  std::optional<Shard> shard{};
};

/// The job whose checkpoint a folder holds, finished or not. Throws `InputError` if there is none.
StoredJob stored_job(const std::filesystem::path& folder);

/// One thread for each core that this process may use, within its control group's quota.
int default_threads();

}  // namespace transnn
