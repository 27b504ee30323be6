#pragma once

#include <optional>
#include <string>
#include <vector>

#include "results/checkpoint.hpp"
#include "support/console.hpp"
#include "support/memory.hpp"
#include "support/ranks.hpp"

namespace transnn::program {

/// How a job is done and where it goes. None of it changes a count.
struct JobOptions {
  std::optional<fs::path> out{};
  bool overwrite = false;
  bool resume = false;
  bool dry_run = false;
  std::optional<Shard> shard{};
  std::string simd = "best";
  std::optional<double> checkpoint_seconds{};
};

/// A run, a sweep or a merge.
struct Job {
  const Ranks& ranks;
  Console& console;
  JobOptions options{};
  Settings settings{};
  MemoryLimit memory = memory_limit();
  Stopwatch clock{};
  /// For a merge, on the first rank: the shards' folders, and their work joined.
  std::vector<fs::path> shard_folders{};
  std::optional<Checkpoint> merged{};
  /// The folder, while it holds work that --resume would continue.
  std::optional<fs::path> unfinished{};
};

/// Each does the job on all ranks, prints its summary and returns the exit status.
int run_single(Job& job);
int run_sweep(Job& job);

/// Checks that these are all the shards of one job, and joins their work. Throws `InputError`.
Checkpoint join_shards(const std::vector<fs::path>& folders);

}  // namespace transnn::program
