#pragma once

#include <string>
#include <vector>

#include "plan/plan.hpp"

// What a run records on request, and the condition that it counts under.
namespace transnn::program {

/// Fills in `Plan::recording`, once the model and the trajectories are known. `keeps_files` is
/// false for a point of a sweep that keeps only its table. Throws `InputError`.
void plan_recording(Plan& plan, const Network& network, bool keeps_files);

/// Puts what the keys resolve to in their place, with all else that decides the recorded counts.
void fingerprint_recording(Fingerprint& print, const Plan& plan);

/// `settings`, with the plan's recording and its condition.
SamplerSettings with_recording(SamplerSettings settings, const Plan& plan);

/// What recording adds to `sampling`.
Expense recording_expense(const Plan& plan, const Expense& sampling);

/// Where the rows of one tally go.
struct RowFolder {
  std::size_t tally = 0;
  std::filesystem::path folder{};
  const Model* model = nullptr;
};
std::vector<RowFolder> row_folders(const Plan& plan);

/// The size of the files that grow with the trajectories.
struct RowBytes {
  double bytes = 0;
  /// Whether that is as if every epidemic reached everybody.
  bool is_most = false;
};

/// Above this a job says at once how much it will write.
inline constexpr double many_row_bytes = 10e9;

/// By a formula. Where that gives more than `worth_trying`, a few trajectories are drawn if that is
/// quick.
RowBytes estimate_rows(const Plan& plan, double worth_trying, const Monitor& monitor);

}  // namespace transnn::program
