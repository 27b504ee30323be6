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

/// A sample of a bounded quantity, as far as the intervals of its mean need it.
struct Moments {
  double count = 0;
  double mean = 0;
  double variance = 0;  ///< With `count` as the divisor.
  Interval observed{};  ///< The least and greatest observation.
  Interval possible{};  ///< The least and greatest value that one could have.
};

/// The Clopper-Pearson interval, each side of which misses with probability at most `tail`.
/// Throws `InputError` unless count <= trials, trials > 0 and 0 < tail <= 0.5. Here and below,
/// `share` is the trials' `independent_share`, and below 1 it makes the interval approximate.
Interval clopper_pearson(std::uint64_t count, std::uint64_t trials, double tail, double share = 1);

/// Intervals that hold for all cells of a tally at once: Clopper-Pearson with each side at
/// (1 - confidence) / (2 cells), computed once for each distinct count.
class CellIntervals {
 public:
  /// Throws `InputError` unless 0 < confidence < 1 and the tally has trajectories.
  CellIntervals(const Tally& tally, double confidence);
  /// The same for any table of counts out of `trajectories`, such as `Outbreaks::ever`.
  CellIntervals(const Table<std::uint64_t>& counts, std::uint64_t trajectories, double confidence,
                double share = 1);
  /// The interval of a count that occurs in the tally; any other is computed afresh.
  Interval operator()(std::uint64_t count) const;
  double confidence() const { return confidence_; }
  double share() const { return share_; }

 private:
  double confidence_;
  double tail_;
  double share_;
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
  Interval interval{};  ///< Approximate, for all steps at once.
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
  Estimate attack{};     ///< Those ever infected. Its interval is approximate, for all steps.
};

/// With immunity, an outbreak takes off if its new cases and one first case together are more than
/// this share of the nodes.
inline constexpr double take_off_share = 0.1;

/// A figure whose counter the tally lacks is absent, or NaN.
struct OutbreakSummary {
  /// Steps 0..T. Empty for SIS.
  std::vector<OutbreakStep> steps{};
  /// Each trajectory's largest fraction infected at once, and the first step at which it had that.
  /// The two intervals are approximate, for both at once.
  std::optional<Estimate> peak_height{};
  std::optional<Estimate> peak_step{};
  /// The chance of taking off, with its Clopper-Pearson interval. For SIS that means that the
  /// infection has spread, and that somebody is still infected at step T.
  Estimate take_off{};
  /// With immunity it means at least `take_off_cases` nodes infected by step T beyond the first
  /// cases. Where their number is fixed, that is a final size of at least `take_off_size`, and
  /// otherwise no smaller size can count. Both are 0 for SIS.
  std::uint32_t take_off_size = 0;
  std::uint32_t take_off_cases = 0;
  /// The share of the trajectories in which somebody is exposed or infected at step T.
  double still_running = 0;
};

/// Throws as `CellIntervals` does.
OutbreakSummary summarize_outbreaks(const Tally& tally, double confidence);

/// The chance that more than `capacity` nodes are ever infected at once, with its Clopper-Pearson
/// interval. `peak_heights` is the counter of that name. Throws as `clopper_pearson` does.
Estimate estimate_over_capacity(const Frequencies& peak_heights, std::uint64_t capacity,
                                double tail, double share = 1);

/// Means over trajectories, of one policy or of the difference between two.
struct CostEstimate {
  double cost = 0;
  /// It holds for any number of trajectories, however rare the costliest ones are.
  Interval interval{};
  double infections = 0;
  double vaccinations = 0;
  /// Narrower, but it can miss costs that are too rare to have been drawn.
  Interval approximate{};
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
