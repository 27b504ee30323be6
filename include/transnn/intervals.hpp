#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "transnn/model.hpp"
#include "transnn/policy.hpp"
#include "transnn/samples.hpp"

namespace transnn {

struct Interval {
  double lower = 0;
  double upper = 0;
};

/// The Clopper-Pearson interval, each side of which misses with probability at most `tail`.
/// Throws `InputError` unless count <= trials, trials > 0 and 0 < tail <= 0.5.
Interval clopper_pearson(std::uint64_t count, std::uint64_t trials, double tail);

/// Intervals that hold for all cells of a tally at once: Clopper-Pearson with each side at
/// (1 - confidence) / (2 n (T + 1)), computed once for each distinct count.
class CellIntervals {
 public:
  /// Throws `InputError` unless 0 < confidence < 1 and the tally has trajectories.
  CellIntervals(const Tally& tally, double confidence);
  /// The interval of a count that occurs in the tally; any other is computed afresh.
  Interval operator()(std::uint64_t count) const;
  double confidence() const { return confidence_; }

 private:
  double confidence_;
  double tail_;
  std::uint64_t trajectories_;
  std::vector<std::uint64_t> counts_;  // Ascending; empty where `intervals_` is indexed by count.
  std::vector<Interval> intervals_;
};

/// The fewest trajectories with which every cell's interval is at most 2 * `half_width` wide,
/// whatever the counts turn out to be. Throws `InputError` if that is past `max_trajectories`.
std::uint64_t trajectories_for_half_width(double half_width, std::size_t cells, double confidence);

/// One step over all trajectories, as fractions of the nodes (`extinct`: of the trajectories).
struct StepSummary {
  double prevalence = 0;
  Interval interval{};  ///< Holds for all steps at once.
  double extinct = 0;
  double q05 = 0;
  double q50 = 0;
  double q95 = 0;
};

/// Steps 0..T, from the per-trajectory totals. Throws as `CellIntervals` does.
std::vector<StepSummary> summarize_steps(const Tally& tally, double confidence);

/// Means over trajectories, of one policy or of the difference between two.
struct CostEstimate {
  double cost = 0;
  Interval interval{};
  double infections = 0;
  double vaccinations = 0;
};

/// The cost of the policy with this index. The intervals of all policies hold at once.
/// Throws `InputError` for samples without costs.
CostEstimate estimate_cost(const Samples& samples, std::size_t policy, const Control& control,
                           double confidence);

/// `policy` minus `other` on the same draws. The intervals of all pairs hold at once, so `other`
/// may be chosen from the samples. Throws as `estimate_cost` does.
CostEstimate estimate_cost_difference(const Samples& samples, std::size_t policy, std::size_t other,
                                      const Control& control, double confidence);

}  // namespace transnn
