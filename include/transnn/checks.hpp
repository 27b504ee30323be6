#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "transnn/intervals.hpp"
#include "transnn/samples.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// "Consistent" means that no violation was found, not that there is none.
enum class Verdict { consistent, violated };

/// One node at one step, beside the value that it is checked against.
struct Cell {
  std::size_t step = 0;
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
};

/// Checks V_0 <= J1 <= J2 as far as each is known, with the sampled cost where J1 is not.
/// `optimum` is V_0. Throws as `estimate_cost` does.
CostOrderCheck check_cost_order(const Samples& samples, std::span<const CostClaim> claims,
                                std::optional<double> optimum, const Control& control,
                                double confidence);

}  // namespace transnn
