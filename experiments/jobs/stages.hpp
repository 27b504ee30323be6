#pragma once

#include "jobs/job.hpp"
#include "jobs/saver.hpp"

// The two stages of one experiment, be it a run or a point of a sweep.
namespace transnn::program {

/// The trajectories [first, end).
struct Range {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
};

/// One of `count` consecutive parts, from 0, cut between blocks.
Range part_of(Range whole, std::uint64_t index, std::uint64_t count);

struct Work {
  const Job& job;
  const Experiment& experiment;
  RunProgress& progress;
  Stages stages;
  /// Set by `sample_range`, so that a feedback policy keeps its cache for the exact chain.
  SamplerSettings sampled{};
};

/// The stage's name, for those who follow `Work::stages`.
inline constexpr std::string_view sampling_stage = "sampling";

/// Finds the policies and extends the first rank's samples over `range`, with all of `ranks`.
/// That rank saves as it goes, and when a signal stops it.
void sample_range(Work& work, Range range, const Ranks& ranks, Saver& saver);

/// Checks the samples and returns summary.json. Given a folder, it replaces the files there, but
/// for the checkpoint. `total_seconds` is asked once they are written.
Json conclude(Work& work, const std::optional<fs::path>& folder,
              const std::function<double()>& total_seconds);

/// Throws a `SharedFailure` unless every rank read the same inputs.
void require_same_on_ranks(const Ranks& ranks, const Fingerprint& fingerprint);

}  // namespace transnn::program
