#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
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
/// (1 - confidence) / (2 cells), computed once for each distinct count.
class CellIntervals {
 public:
  /// Throws `InputError` unless 0 < confidence < 1 and the tally has trajectories.
  CellIntervals(const Tally& tally, double confidence);
  /// The same for any table of counts out of `trajectories`, such as `Outbreaks::ever`.
  CellIntervals(const Table<std::uint64_t>& counts, std::uint64_t trajectories, double confidence);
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

/// A mean over trajectories.
struct Estimate {
  double value = 0;
  Interval interval{};
};

/// One step of a process with immunity, as fractions of the nodes.
struct OutbreakStep {
  double susceptible = 0;
  double exposed = 0;
  double immune = 0;
  double incidence = 0;  ///< Those who left the susceptible on the way into this step.
  Estimate attack{};     ///< Those ever infected. Its interval holds for all steps at once.
};

/// With immunity, an outbreak takes off if more than this share of the nodes are ever infected.
inline constexpr double take_off_share = 0.1;

struct OutbreakSummary {
  /// Steps 0..T. Empty for SIS.
  std::vector<OutbreakStep> steps{};
  /// Each trajectory's largest fraction infected at once, and the first step at which it had that.
  /// The two intervals hold at once. Both are absent for SIS.
  std::optional<Estimate> peak_height{};
  std::optional<Estimate> peak_step{};
  /// The chance of taking off, with its Clopper-Pearson interval. For SIS that means that somebody
  /// is still infected at step T.
  Estimate take_off{};
  /// With immunity it means that this many nodes or more were ever infected by step T: the least
  /// number above `take_off_share` of them, and at least 2. It is 0 for SIS.
  std::uint32_t take_off_size = 0;
};

/// Throws as `CellIntervals` does.
OutbreakSummary summarize_outbreaks(const Tally& tally, double confidence);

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
