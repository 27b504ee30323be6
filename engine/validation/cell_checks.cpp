#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "base/parallel.hpp"
#include "transnn/checks.hpp"
#include "transnn/error.hpp"
#include "validation/beta.hpp"

namespace transnn {
namespace {

constexpr double no_score = -std::numeric_limits<double>::infinity();

/// The cell that speaks most strongly against its claim. The score decides between equal p-values.
struct Evidence {
  double p_value = 1;
  double score = no_score;
  std::size_t cell = 0;

  void consider(const Evidence& other) {
    if (other.p_value < p_value || (other.p_value == p_value && other.score > score)) *this = other;
  }
};

/// Finds the strongest evidence among many cells, and takes the binomial tail of very few.
class Scales {
 public:
  Scales() { least_claimed_.fill(2); }

  /// Weighs `hits` in `trials` against the claim that their probability is at most `claimed`.
  void weigh(Evidence& worst, std::size_t at, double hits, double trials, double claimed) {
    if (claimed < 0) {
      worst.consider({0, -no_score, at});
      return;
    }
    const double excess = hits - trials * claimed;
    const double variance = trials * claimed * (1 - claimed);
    if (excess <= 0) {
      // The p-value is at least one half, and so 1 once it is adjusted.
      if (worst.p_value < 1) return;
      const double lowest = std::numeric_limits<double>::lowest();
      worst.consider({1, variance > 0 ? excess / std::sqrt(variance) : lowest, at});
      return;
    }
    // Half the deviance is at most Pearson's statistic.
    if (excess * excess < harmless_deviance_ * variance || is_outweighed(hits, claimed)) return;
    const double misses = trials - hits;
    const double half_deviance =
        claimed == 0 ? -no_score
                     : hits * std::log1p(excess / (trials * claimed)) +
                           (misses > 0 ? misses * std::log1p(-excess / (misses + excess)) : 0);
    if (half_deviance < harmless_deviance_) return;
    const double root = std::sqrt(std::max(half_deviance, 0.0));
    // The normal tail at the root deviance is at most the p-value (Zubkov and Serov's inequality).
    if (std::erfc(root) / 2 > worst.p_value) {
      harmless_deviance_ = half_deviance;
      return;
    }
    worst.consider({validation::beta_below(hits, misses + 1, claimed), root, at});
  }

 private:
  /// Whether an earlier cell had the same small count and no larger a claim.
  bool is_outweighed(double hits, double claimed) {
    if (hits >= static_cast<double>(least_claimed_.size())) return false;
    double& least = least_claimed_[static_cast<std::size_t>(hits)];
    if (claimed >= least) return true;
    least = claimed;
    return false;
  }

  double harmless_deviance_ = 0;  // No cell with less can be the worst.
  std::array<double, 64> least_claimed_{};
};

struct BoundSums {
  Evidence worst;
  Evidence loosest;
  std::uint64_t confirmed = 0;
  std::uint64_t violated = 0;
  std::uint64_t cells = 0;
  double gaps = 0;

  void add(const BoundSums& other) {
    worst.consider(other.worst);
    loosest.consider(other.loosest);
    confirmed += other.confirmed;
    violated += other.violated;
    cells += other.cells;
    gaps += other.gaps;
  }
};

/// Calls `visit(cell, sums, scales)` for every cell. The parts are fixed, so threads change no
/// rounding.
template <typename Visit>
BoundSums sum_cells(std::size_t cells, const Visit& visit) {
  constexpr std::size_t part_cells = 1 << 16;
  std::vector<BoundSums> parts((cells + part_cells - 1) / part_cells);
  for_ranges(parts.size(), 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t part = first; part < last; ++part) {
      BoundSums sums;
      Scales scales;
      const std::size_t end = std::min(cells, (part + 1) * part_cells);
      for (std::size_t cell = part * part_cells; cell < end; ++cell) visit(cell, sums, scales);
      parts[part] = sums;
    }
  });
  BoundSums total;
  for (const BoundSums& part : parts) total.add(part);
  return total;
}

void require_shape(const Table<std::uint64_t>& counts, std::uint64_t trajectories,
                   const Table<double>& table) {
  if (counts.values.empty() || trajectories == 0) {
    throw InputError("the tally has no trajectories; sample some first");
  }
  if (table.columns == counts.columns && table.values.size() == counts.values.size()) return;
  throw InputError(fmt::format("the table has {} rows of {}; the tally has {} rows of {}",
                               table.rows, table.columns, counts.rows, counts.columns));
}

Cell describe_cell(std::size_t cell, const Table<std::uint64_t>& counts, std::uint64_t trajectories,
                   const CellIntervals& intervals, const Table<double>& claimed,
                   const Table<double>* exact) {
  const std::uint64_t count = counts.values[cell];
  const double sampled = static_cast<double>(count) / static_cast<double>(trajectories);
  return {.step = cell / claimed.columns,
          .node = static_cast<Node>(cell % claimed.columns),
          .probability = exact != nullptr ? exact->values[cell] : sampled,
          .interval = intervals(count),
          .claimed = claimed.values[cell]};
}

double adjusted_for_cells(double p_value, const Table<std::uint64_t>& counts) {
  return std::min(1.0, 2 * static_cast<double>(counts.values.size()) * p_value);
}

/// Where the bound is an equality, the two computations differ in their last digits.
bool exceeds(double exact, double bound) { return exact - bound > 1e-9 * bound + 1e-15; }

}  // namespace

BoundCheck check_bound(const Table<std::uint64_t>& counts, std::uint64_t trajectories,
                       const CellIntervals& intervals, const Table<double>& bound,
                       const Table<double>* exact) {
  require_shape(counts, trajectories, bound);
  if (exact != nullptr) require_shape(counts, trajectories, *exact);
  const auto trials = static_cast<double>(trajectories);
  const BoundSums total =
      sum_cells(bound.values.size(), [&](std::size_t cell, BoundSums& sums, Scales& scales) {
        const double claimed = bound.values[cell];
        if (std::isnan(claimed)) return;
        const std::uint64_t count = counts.values[cell];
        const auto hits = static_cast<double>(count);
        const double gap = claimed - (exact != nullptr ? exact->values[cell] : hits / trials);
        ++sums.cells;
        sums.gaps += gap;
        sums.loosest.consider({1, gap, cell});
        if (exact != nullptr) {
          const bool is_violated = exceeds(exact->values[cell], claimed);
          ++(is_violated ? sums.violated : sums.confirmed);
          sums.worst.consider({is_violated ? 0.0 : 1.0, -gap, cell});
          return;
        }
        const Interval interval = intervals(count);
        sums.confirmed += interval.upper <= claimed ? 1 : 0;
        sums.violated += interval.lower > claimed ? 1 : 0;
        scales.weigh(sums.worst, cell, hits, trials, claimed);
      });
  BoundCheck check;
  check.decided_by_exact = exact != nullptr;
  if (total.cells == 0) return check;
  check.verdict = total.violated > 0 ? Verdict::violated : Verdict::consistent;
  check.p_value = adjusted_for_cells(total.worst.p_value, counts);
  check.worst = describe_cell(total.worst.cell, counts, trajectories, intervals, bound, exact);
  check.confirmed = total.confirmed;
  check.undecided = total.cells - total.confirmed - total.violated;
  check.violated = total.violated;
  check.mean_gap = total.gaps / static_cast<double>(total.cells);
  check.max_gap = total.loosest.score;
  check.loosest = describe_cell(total.loosest.cell, counts, trajectories, intervals, bound, exact);
  return check;
}

Check check_exact_agreement(const Table<std::uint64_t>& counts, std::uint64_t trajectories,
                            const CellIntervals& intervals, const Table<double>& exact) {
  require_shape(counts, trajectories, exact);
  const double trials = intervals.share() * static_cast<double>(trajectories);
  const BoundSums total =
      sum_cells(exact.values.size(), [&](std::size_t cell, BoundSums& sums, Scales& scales) {
        const double claimed = std::clamp(exact.values[cell], 0.0, 1.0);
        const std::uint64_t count = counts.values[cell];
        const Interval interval = intervals(count);
        sums.violated += interval.lower <= claimed && claimed <= interval.upper ? 0 : 1;
        const double hits = intervals.share() * static_cast<double>(count);
        scales.weigh(sums.worst, cell, hits, trials, claimed);
        scales.weigh(sums.worst, cell, trials - hits, trials, 1 - claimed);
      });
  return {
      .verdict = total.violated > 0 ? Verdict::violated : Verdict::consistent,
      .p_value = adjusted_for_cells(total.worst.p_value, counts),
      .worst = describe_cell(total.worst.cell, counts, trajectories, intervals, exact, nullptr)};
}

double retest_cell(const Cell& suspect, std::uint64_t count, std::uint64_t trajectories,
                   double share) {
  if (suspect.claimed < 0) return 0;
  const double claimed = std::min(suspect.claimed, 1.0);
  const double hits = share * static_cast<double>(count);
  const double misses = share * static_cast<double>(trajectories - count);
  return suspect.probability > claimed ? validation::beta_below(hits, misses + 1, claimed)
                                       : validation::beta_below(misses, hits + 1, 1 - claimed);
}

BoundCheck check_bound(const Tally& tally, const CellIntervals& intervals,
                       const Table<double>& bound, const Table<double>* exact) {
  return check_bound(tally.infected, tally.trajectories, intervals, bound, exact);
}

Check check_exact_agreement(const Tally& tally, const CellIntervals& intervals,
                            const Table<double>& exact) {
  return check_exact_agreement(tally.infected, tally.trajectories, intervals, exact);
}

}  // namespace transnn
