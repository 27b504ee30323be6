#include <algorithm>
#include <span>

#include "base/parallel.hpp"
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

/// The mean of a whole number from 0 to `most`, in units of `unit`.
Estimate estimate_mean(std::span<const Frequency> totals, std::uint64_t trajectories, double most,
                       double unit, double tail) {
  if (trajectories == 0 || totals.empty()) {
    throw InputError("the tally has no trajectories; sample some first");
  }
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
      validation::mean_interval({count, mean, squares / count, observed, {0, most}}, tail);
  return {mean / unit, {interval.lower / unit, interval.upper / unit}};
}

StepSummary summarize_step(std::span<const Frequency> totals, std::uint64_t trajectories,
                           double nodes, double tail) {
  const Estimate prevalence = estimate_mean(totals, trajectories, nodes, nodes, tail);
  const std::uint64_t extinct = totals.front().infected == 0 ? totals.front().trajectories : 0;
  return {.prevalence = prevalence.value,
          .interval = prevalence.interval,
          .extinct = static_cast<double>(extinct) / static_cast<double>(trajectories),
          .q05 = percentile(totals, trajectories, 5) / nodes,
          .q50 = percentile(totals, trajectories, 50) / nodes,
          .q95 = percentile(totals, trajectories, 95) / nodes};
}

Estimate chance_of_at_least(std::uint32_t least, std::span<const Frequency> totals,
                            std::uint64_t trajectories, double tail) {
  std::uint64_t count = 0;
  for (const Frequency& total : totals) count += total.infected >= least ? total.trajectories : 0;
  return {static_cast<double>(count) / static_cast<double>(trajectories),
          clopper_pearson(count, trajectories, tail)};
}

OutbreakStep summarize_outbreak_step(const Tally& tally, std::size_t step, double tail) {
  const Outbreaks& outbreaks = tally.outbreaks;
  const auto nodes = static_cast<double>(tally.infected.columns);
  const WideInt cells = WideInt{tally.trajectories} * tally.infected.columns;
  const auto fraction = [&](WideInt count) {
    return static_cast<double>(count) / static_cast<double>(cells);
  };
  WideInt susceptible = cells - outbreaks.exposed[step] - outbreaks.immune[step];
  for (const Frequency& total : tally.totals[step]) {
    susceptible -= WideInt{total.infected} * total.trajectories;
  }
  return {
      .susceptible = fraction(susceptible),
      .exposed = fraction(outbreaks.exposed[step]),
      .immune = fraction(outbreaks.immune[step]),
      .incidence = fraction(outbreaks.incidence[step]),
      .attack = estimate_mean(outbreaks.ever_totals[step], tally.trajectories, nodes, nodes, tail)};
}

Estimate estimate_peak_step(const Tally& tally, double tail) {
  const std::vector<std::uint64_t>& counts = tally.outbreaks.peak_steps;
  std::vector<Frequency> steps;
  for (std::uint32_t step = 0; step < counts.size(); ++step) {
    if (counts[step] > 0) steps.push_back({step, counts[step]});
  }
  return estimate_mean(steps, tally.trajectories, static_cast<double>(counts.size() - 1), 1, tail);
}

}  // namespace

std::vector<StepSummary> summarize_steps(const Tally& tally, double confidence) {
  validation::require_confidence(confidence);
  std::vector<StepSummary> steps(tally.totals.size());
  const double tail = (1 - confidence) / (2 * static_cast<double>(steps.size()));
  const auto nodes = static_cast<double>(tally.infected.columns);
  for_ranges(steps.size(), 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t step = first; step < last; ++step) {
      steps[step] = summarize_step(tally.totals[step], tally.trajectories, nodes, tail);
    }
  });
  return steps;
}

OutbreakSummary summarize_outbreaks(const Tally& tally, double confidence) {
  validation::require_confidence(confidence);
  if (tally.trajectories == 0 || tally.totals.empty()) {
    throw InputError("the tally has no trajectories; sample some first");
  }
  const double tail = (1 - confidence) / 2;
  const Outbreaks& outbreaks = tally.outbreaks;
  if (outbreaks.ever_totals.empty()) {
    return {.take_off = chance_of_at_least(1, tally.totals.back(), tally.trajectories, tail)};
  }
  const std::size_t rows = tally.totals.size();
  for (const std::size_t size :
       {outbreaks.ever_totals.size(), outbreaks.exposed.size(), outbreaks.immune.size(),
        outbreaks.incidence.size(), outbreaks.peak_steps.size()}) {
    if (size != rows)
      throw InputError("the tally's outbreaks lack some steps; take it from a Sampler");
  }
  const auto nodes = static_cast<double>(tally.infected.columns);
  const std::uint32_t size = std::max(2U, static_cast<std::uint32_t>(take_off_share * nodes) + 1);
  OutbreakSummary summary{
      .steps = std::vector<OutbreakStep>(rows),
      .peak_height =
          estimate_mean(outbreaks.peak_heights, tally.trajectories, nodes, nodes, tail / 2),
      .peak_step = estimate_peak_step(tally, tail / 2),
      .take_off = chance_of_at_least(size, outbreaks.ever_totals.back(), tally.trajectories, tail),
      .take_off_size = size};
  for_ranges(rows, 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t step = first; step < last; ++step) {
      summary.steps[step] = summarize_outbreak_step(tally, step, tail / static_cast<double>(rows));
    }
  });
  return summary;
}

}  // namespace transnn
