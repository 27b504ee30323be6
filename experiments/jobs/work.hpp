#pragma once

#include "jobs/job.hpp"
#include "jobs/row_writer.hpp"
#include "jobs/saver.hpp"

// The two halves of one experiment, be it a run or a point of a sweep.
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
  const Plan& plan;
  SavedRun& progress;
  Stages stages;
  /// Set by `sample_range`, so that a feedback policy keeps its cache for the exact chain.
  SamplerSettings sampled{};
  /// Only the first rank has one, from `take_up_rows` on.
  std::optional<RowWriter> rows{};
  /// The tables that `conclude` wrote.
  OwnFiles tables{};
};

/// Fits the saved counts of the work in `folder` to the plan: it keeps all their trajectories, and
/// only the steps that the plan counts. Throws `InputError` where the plan asks for fewer of the
/// first or for others of the second.
void fit_saved_counts(Plan& plan, Checkpoint& saved, const fs::path& folder);

/// Throws the `InputError` for work in `folder` that has more trajectories than are asked for.
[[noreturn]] void refuse_fewer(const fs::path& folder, std::uint64_t saved, std::uint64_t wanted);

/// Begins the files of rows in `folder`, or in memory, with those of the saved work in `stores`.
/// If some are lost, the work starts anew, and a merge throws `InputError`.
void take_up_rows(Work& work, const fs::path& folder, std::span<const fs::path> stores);

/// Finds the policies and extends the first rank's samples over `range`, with all of `team`.
/// That rank saves as it goes, and when it is interrupted.
void sample_range(Work& work, Range range, const Team& team, Saver& saver);

/// Takes the samples and checks them. Unless `folder` is empty, the result's tables replace all
/// that is there but the checkpoint and the rows. `total_seconds` is asked once they are written.
/// Throws `InputError` if no trajectory met the condition.
Result conclude(Work& work, const fs::path& folder, const std::function<double()>& total_seconds);

}  // namespace transnn::program
