#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "transnn/result.hpp"

// What a sweep keeps of each point, packed small, and what it makes of them all.
namespace transnn::program {

/// The `SweepResult::column_groups`.
inline constexpr std::string_view later_columns = "bounds";
inline constexpr std::string_view immunity_columns = "immunity";
inline constexpr std::string_view size_columns = "sizes";
inline constexpr std::string_view transmission_columns = "transmissions";
inline constexpr std::string_view given_columns = "given";
inline constexpr std::string_view likelihood_columns = "likelihood";

struct PointOutcome {
  SweepRow row{};
  Findings checks{};  ///< Of their gaps, only `across->max_gap` is kept.
  std::vector<std::string> column_groups{};
  double p_value = 1;  ///< Of its checks that must hold, judged together.
  double confidence = 0;
  double sampling_seconds = 0;
  double node_steps = 0;
  std::string absent_bounds{};
  /// Of each policy that has a solver of its own.
  std::vector<Named<double>> solve_seconds{};
};

std::string packed_outcome(PointOutcome outcome);

/// The point's row of sweep.csv and its checks.
std::string point_outcome(const Result& result);

/// That of a point at which no trajectory met the condition. `outline` has no tables.
std::string unmet_outcome(const Result& outline);

/// Adds the next of `points` points to the sweep's table, totals and checks. The verdicts allow for
/// their number, so a sweep raises a false alarm no more often than one run does. Throws
/// `Damaged`.
void add_outcome(SweepResult& sweep, std::string_view outcome, std::size_t points);

}  // namespace transnn::program
