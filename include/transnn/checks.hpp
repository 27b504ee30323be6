#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "transnn/floor.hpp"
#include "transnn/intervals.hpp"
#include "transnn/samples.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// "Consistent" means that no violation was found, not that there is none.
enum class Verdict { consistent, violated };

/// One node at one step, beside the value that it is checked against.
struct Cell {
  std::size_t step = 0;  ///< The row: in a thinned table, `KeptSteps::step_of` gives its step.
  Node node = 0;
  double probability = 0;  ///< Exact where the exact law decided, else sampled.
  Interval interval{};     ///< Of the samples.
  double claimed = 0;
};

struct Check {
  Verdict verdict = Verdict::consistent;
  /// Bonferroni-adjusted for all cells: below 1 - confidence when the verdict is `violated`. It is
  /// 0 or 1 where the exact law decided.
  double p_value = 1;
  /// The cell with the strongest evidence against the claim.
  Cell worst{};
};

struct BoundCheck : Check {
  bool decided_by_exact = false;
  std::uint64_t confirmed = 0;  ///< Cells with upper <= bound.
  std::uint64_t undecided = 0;
  std::uint64_t violated = 0;  ///< Cells with lower > bound.
  double mean_gap = 0;         ///< Of bound - probability.
  double max_gap = 0;
  Cell loosest{};  ///< Where the gap is largest.
};

/// Checks P(X_i(k) = 1) <= bound(k, i), skipping cells whose bound is NaN. Given `exact`, the exact
/// probabilities decide; otherwise the intervals do, and a true bound is called violated in at most
/// 1 - confidence of runs. Throws `InputError` if the shapes differ.
BoundCheck check_bound(const Tally& tally, const CellIntervals& intervals,
                       const Table<double>& bound, const Table<double>* exact = nullptr);

/// Checks that every exact probability lies in its interval. Throws as `check_bound` does.
Check check_exact_agreement(const Tally& tally, const CellIntervals& intervals,
                            const Table<double>& exact);

/// The same two for any table of counts out of `trajectories`, such as `Outbreaks::ever`.
BoundCheck check_bound(const Table<std::uint64_t>& counts, std::uint64_t trajectories,
                       const CellIntervals& intervals, const Table<double>& bound,
                       const Table<double>* exact = nullptr);
Check check_exact_agreement(const Table<std::uint64_t>& counts, std::uint64_t trajectories,
                            const CellIntervals& intervals, const Table<double>& exact);

/// The p-value of a cell that a check found at fault, from its `count` in as many fresh
/// `trajectories`. It looks only to the side on which the first samples lay.
double retest_cell(const Cell& suspect, std::uint64_t count, std::uint64_t trajectories,
                   double share = 1);

/// What is known of one policy's cost.
struct CostClaim {
  std::size_t policy = 0;           ///< Its index in the samples.
  std::optional<double> exact{};    ///< J1
  std::optional<double> transnn{};  ///< J2
};

struct CostOrderCheck {
  Verdict verdict = Verdict::consistent;
  /// Adjusted for all policies; 0 or 1 where exact costs decided.
  double p_value = 1;
  /// How many inequalities were known well enough to test.
  std::size_t comparisons = 0;
  /// The policy of the inequality that is nearest to failing, and its two sides.
  std::size_t worst_policy = 0;
  double claimed_smaller = 0;
  double claimed_larger = 0;
  /// Whether no comparison rested on samples.
  bool decided_by_exact = true;
};

/// Checks V_0 <= J1 <= J2 as far as each is known, with the sampled cost where J1 is not.
/// `optimum` is V_0. Throws as `estimate_cost` does.
CostOrderCheck check_cost_order(const Samples& samples, std::span<const CostClaim> claims,
                                std::optional<double> optimum, const Control& control,
                                double confidence);

/// Checks that the floor is not above any policy's cost, nor above `optimum`, which is V_0. Exact
/// values are used where they are known. Where the comparison with V_0 is the nearest to failing,
/// `worst_policy` is the number of policies. Throws as `estimate_cost` does.
CostOrderCheck check_floor(const Samples& samples, std::span<const CostClaim> claims,
                           std::optional<double> optimum, const Floor& floor,
                           const Control& control, double confidence);

/// What one check contributes to the verdict on a whole run.
struct CheckOutcome {
  double p_value = 1;
  bool decided_by_exact = false;  ///< It then cannot raise a false alarm.
};

struct RunVerdict {
  Verdict verdict = Verdict::consistent;
  /// The least p-value times `sampled_checks`, at most 1; or 0 if an exact check failed.
  double p_value = 1;
  std::size_t sampled_checks = 0;
};

/// One verdict on all checks of a run, or of all points of a sweep. If every claim is true, it is
/// `violated` in at most 1 - confidence of runs, however many checks there are. Throws `InputError`
/// unless 0 < confidence < 1 and each p-value lies in [0, 1].
RunVerdict judge_run(std::span<const CheckOutcome> checks, double confidence);

}  // namespace transnn
