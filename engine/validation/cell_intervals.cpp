#include <fmt/format.h>

#include <algorithm>

#include "base/parallel.hpp"
#include "transnn/error.hpp"
#include "transnn/intervals.hpp"
#include "transnn/sampler.hpp"
#include "validation/beta.hpp"

namespace transnn {
namespace {

constexpr Interval not_computed = {1, 0};

double cell_tail(double confidence, std::size_t cells) {
  validation::require_confidence(confidence);
  return (1 - confidence) / (2 * static_cast<double>(std::max<std::size_t>(cells, 1)));
}

std::vector<std::uint64_t> distinct_by_sorting(std::vector<std::uint64_t> counts) {
  std::sort(counts.begin(), counts.end());
  counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
  counts.shrink_to_fit();
  return counts;
}

std::vector<std::uint64_t> distinct_by_marking(const std::vector<std::uint64_t>& cells,
                                               std::uint64_t most) {
  std::vector<std::uint8_t> occurs(most + 2);
  for (const std::uint64_t count : cells) occurs[std::min(count, most + 1)] = 1;
  std::vector<std::uint64_t> counts;
  for (std::uint64_t count = 0; count <= most; ++count) {
    if (occurs[count] != 0) counts.push_back(count);
  }
  return counts;
}

}  // namespace

Interval clopper_pearson(std::uint64_t count, std::uint64_t trials, double tail, double share) {
  if (trials == 0 || count > trials) {
    throw InputError(fmt::format(
        "the count is {} of {} trials; it needs at least 1 trial, and cannot exceed the trials",
        count, trials));
  }
  const bool is_tail = tail > 0 && tail <= 0.5;
  if (!is_tail) throw InputError(fmt::format("the tail is {}; it must lie in (0, 0.5]", tail));
  const auto hits = share * static_cast<double>(count);
  const auto misses = share * static_cast<double>(trials - count);
  return {validation::beta_lower_quantile(hits, misses + 1, tail),
          validation::beta_upper_quantile(hits + 1, misses, tail)};
}

CellIntervals::CellIntervals(const Tally& tally, double confidence)
    : CellIntervals(tally.infected, tally.trajectories, confidence, independent_share(tally)) {}

CellIntervals::CellIntervals(const Table<std::uint64_t>& counts, std::uint64_t trajectories,
                             double confidence, double share)
    : confidence_(confidence),
      tail_(cell_tail(confidence, counts.values.size())),
      share_(share),
      trajectories_(trajectories) {
  if (trajectories_ == 0) throw InputError("the tally has no trajectories; sample some first");
  const std::uint64_t most =
      counts.values.empty() ? 0 : std::min(trajectories, std::ranges::max(counts.values));
  const bool by_count = most < 4 * counts.values.size();
  counts_ =
      by_count ? distinct_by_marking(counts.values, most) : distinct_by_sorting(counts.values);
  intervals_.assign(by_count ? most + 1 : counts_.size(), not_computed);
  for_ranges(counts_.size(), 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) {
      const std::uint64_t count = counts_[index];
      intervals_[by_count ? count : index] = clopper_pearson(count, trajectories_, tail_, share_);
    }
  });
  if (by_count) counts_ = {};
}

Interval CellIntervals::operator()(std::uint64_t count) const {
  Interval known = not_computed;
  if (counts_.empty()) {
    if (count < intervals_.size()) known = intervals_[count];
  } else if (const auto place = std::lower_bound(counts_.begin(), counts_.end(), count);
             place != counts_.end() && *place == count) {
    known = intervals_[static_cast<std::size_t>(place - counts_.begin())];
  }
  return known.lower <= known.upper ? known : clopper_pearson(count, trajectories_, tail_, share_);
}

std::uint64_t trajectories_for_half_width(double half_width, std::size_t cells, double confidence) {
  const double tail = cell_tail(confidence, cells);
  // An interval is widest at half the trials, and that width falls as the trials grow.
  const auto is_enough = [&](std::uint64_t trials) {
    const Interval widest = clopper_pearson(trials / 2, trials, tail);
    return widest.upper - widest.lower <= 2 * half_width;
  };
  std::uint64_t too_few = 0;
  std::uint64_t enough = 1;
  while (!is_enough(enough)) {
    if (enough == max_trajectories) {
      throw InputError(fmt::format(
          "the half-width is {}; it must be positive and need at most {} trajectories, so widen it",
          half_width, max_trajectories));
    }
    too_few = enough;
    enough = std::min(4 * enough, max_trajectories);
  }
  while (enough - too_few > 1) {
    const std::uint64_t middle = too_few + (enough - too_few) / 2;
    (is_enough(middle) ? enough : too_few) = middle;
  }
  return enough;
}

}  // namespace transnn
