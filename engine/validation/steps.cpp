#include <span>

#include "model/parallel.hpp"
#include "transnn/error.hpp"
#include "transnn/intervals.hpp"
#include "validation/beta.hpp"
#include "validation/mean.hpp"

namespace transnn {
namespace {

/// The least total that `percent` of the trajectories do not exceed.
double percentile(std::span<const Frequency> totals, std::uint64_t trajectories, unsigned percent) {
  std::uint64_t so_far = 0;
  for (const Frequency& total : totals) {
    so_far += total.trajectories;
    if (so_far * 100 >= trajectories * percent) return total.infected;
  }
  return totals.back().infected;
}

StepSummary summarize_step(std::span<const Frequency> totals, std::uint64_t trajectories,
                           double nodes, double tail) {
  const auto count = static_cast<double>(trajectories);
  WideInt sum = 0;
  for (const Frequency& total : totals) sum += WideInt{total.infected} * total.trajectories;
  const double mean = static_cast<double>(sum) / count;
  double squares = 0;
  for (const Frequency& total : totals) {
    const double deviation = total.infected - mean;
    squares += deviation * deviation * static_cast<double>(total.trajectories);
  }
  const Interval observed = {static_cast<double>(totals.front().infected),
                             static_cast<double>(totals.back().infected)};
  const Interval interval =
      validation::mean_interval({count, mean, squares / count, observed, {0, nodes}}, tail);
  const std::uint64_t extinct = totals.front().infected == 0 ? totals.front().trajectories : 0;
  return {.prevalence = mean / nodes,
          .interval = {interval.lower / nodes, interval.upper / nodes},
          .extinct = static_cast<double>(extinct) / count,
          .q05 = percentile(totals, trajectories, 5) / nodes,
          .q50 = percentile(totals, trajectories, 50) / nodes,
          .q95 = percentile(totals, trajectories, 95) / nodes};
}

}  // namespace

std::vector<StepSummary> summarize_steps(const Tally& tally, double confidence) {
  validation::require_confidence(confidence);
  std::vector<StepSummary> steps(tally.totals.size());
  const double tail = (1 - confidence) / (2 * static_cast<double>(steps.size()));
  const auto nodes = static_cast<double>(tally.infected.columns);
  for_ranges(steps.size(), 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t step = first; step < last; ++step) {
      if (tally.trajectories == 0 || tally.totals[step].empty()) {
        throw InputError("the tally has no trajectories; sample some first");
      }
      steps[step] = summarize_step(tally.totals[step], tally.trajectories, nodes, tail);
    }
  });
  return steps;
}

}  // namespace transnn
