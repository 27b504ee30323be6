#include <algorithm>
#include <limits>
#include <span>

#include "base/parallel.hpp"
#include "transnn/error.hpp"
#include "transnn/intervals.hpp"
#include "validation/beta.hpp"
#include "validation/mean.hpp"

namespace transnn {
namespace {

/// Of a whole number from 0 to `most`.
Moments moments_up_to(std::span<const Frequency> totals, const Tally& tally, double most) {
  if (tally.trajectories == 0 || totals.empty()) {
    throw InputError("the tally has no trajectories; sample some first");
  }
  return validation::moments_of(totals, tally.trajectories, {0, most}, independent_share(tally));
}

/// The mean share of the nodes at each step, from the frequencies of their number.
std::vector<Estimate> mean_shares(const FrequencyTable& table, const Tally& tally, double tail) {
  const auto nodes = static_cast<double>(tally.infected.columns);
  std::vector<Moments> moments;
  moments.reserve(table.size());
  for (const Frequencies& totals : table) {
    moments.push_back(moments_up_to(totals, tally, nodes));
  }
  return validation::mean_estimates(moments, nodes, tail);
}

StepSummary summarize_step(std::span<const Frequency> totals, std::uint64_t trajectories,
                           double nodes, const Estimate& prevalence) {
  const std::uint64_t extinct = totals.front().infected == 0 ? totals.front().trajectories : 0;
  return {.prevalence = prevalence.value,
          .interval = prevalence.interval,
          .extinct = static_cast<double>(extinct) / static_cast<double>(trajectories),
          .q05 = validation::percentile(totals, trajectories, 5) / nodes,
          .q50 = validation::percentile(totals, trajectories, 50) / nodes,
          .q95 = validation::percentile(totals, trajectories, 95) / nodes};
}

std::uint64_t count_at_least(std::uint32_t least, std::span<const Frequency> totals) {
  std::uint64_t count = 0;
  for (const Frequency& total : totals) count += total.infected >= least ? total.trajectories : 0;
  return count;
}

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// The first cases alone never count as taking off.
void add_take_off(OutbreakSummary& summary, const Tally& tally, double tail) {
  std::optional<std::uint64_t> count;
  if (const auto& ever = tally.outbreaks.ever_totals; ever.empty()) {
    if (const auto* spread = find_counter(tally, counters::spread_and_running))
      count = spread->at(0);
  } else {
    const auto nodes = static_cast<double>(tally.infected.columns);
    const bool is_fixed = ever.front().size() == 1;
    summary.take_off_cases = std::max(1U, static_cast<std::uint32_t>(take_off_share * nodes));
    summary.take_off_size =
        summary.take_off_cases + (is_fixed ? std::max(1U, ever.front().front().infected) : 1);
    if (is_fixed) {
      count = count_at_least(summary.take_off_size, ever.back());
    } else if (const auto* new_cases = find_counter(tally, counters::new_cases)) {
      count = count_at_least(summary.take_off_cases, *new_cases);
    }
  }
  summary.take_off = {unknown, {unknown, unknown}};
  if (!count) return;
  summary.take_off = {static_cast<double>(*count) / static_cast<double>(tally.trajectories),
                      clopper_pearson(*count, tally.trajectories, tail, independent_share(tally))};
}

double share_running(const Tally& tally) {
  const auto all = static_cast<double>(tally.trajectories);
  if (tally.outbreaks.exposed.empty() || tally.outbreaks.exposed.back() == 0) {
    return static_cast<double>(count_at_least(1, tally.totals.back())) / all;
  }
  const auto* running = find_counter(tally, counters::running);
  return running != nullptr ? static_cast<double>(running->at(0)) / all : unknown;
}

OutbreakStep summarize_outbreak_step(const Tally& tally, std::size_t step, const Estimate& attack) {
  const Outbreaks& outbreaks = tally.outbreaks;
  const WideInt cells = WideInt{tally.trajectories} * tally.infected.columns;
  const auto fraction = [&](WideInt count) {
    return static_cast<double>(count) / static_cast<double>(cells);
  };
  WideInt susceptible = cells - outbreaks.exposed[step] - outbreaks.immune[step];
  for (const Frequency& total : tally.totals[step]) {
    susceptible -= WideInt{total.infected} * total.trajectories;
  }
  return {.susceptible = fraction(susceptible),
          .exposed = fraction(outbreaks.exposed[step]),
          .immune = fraction(outbreaks.immune[step]),
          .incidence = fraction(outbreaks.incidence[step]),
          .attack = attack};
}

void add_peaks(OutbreakSummary& summary, const Tally& tally, double tail) {
  const auto* heights = find_counter(tally, counters::peak_heights);
  const auto* counts = find_counter(tally, counters::peak_steps);
  if (heights == nullptr || counts == nullptr) return;
  std::vector<Frequency> steps;
  for (std::uint32_t step = 0; step < counts->size(); ++step) {
    if ((*counts)[step] > 0) steps.push_back({step, (*counts)[step]});
  }
  const auto nodes = static_cast<double>(tally.infected.columns);
  summary.peak_height =
      validation::mean_estimate(moments_up_to(*heights, tally, nodes), nodes, tail);
  summary.peak_step = validation::mean_estimate(
      moments_up_to(steps, tally, static_cast<double>(counts->size() - 1)), 1, tail);
}

}  // namespace

std::vector<StepSummary> summarize_steps(const Tally& tally, double confidence) {
  validation::require_confidence(confidence);
  std::vector<StepSummary> steps(tally.totals.size());
  const double tail = (1 - confidence) / (2 * static_cast<double>(steps.size()));
  const auto nodes = static_cast<double>(tally.infected.columns);
  const std::vector<Estimate> prevalence = mean_shares(tally.totals, tally, tail);
  for_ranges(steps.size(), 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t step = first; step < last; ++step) {
      steps[step] = summarize_step(tally.totals[step], tally.trajectories, nodes, prevalence[step]);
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
  const std::size_t rows = outbreaks.ever_totals.empty() ? 0 : tally.totals.size();
  for (const std::size_t size :
       {outbreaks.ever_totals.size(), outbreaks.exposed.size(), outbreaks.immune.size(),
        outbreaks.incidence.size(), std::min(outbreaks.peak_steps.size(), rows)}) {
    if (size != rows)
      throw InputError("the tally's outbreaks lack some steps; take it from a Sampler");
  }
  OutbreakSummary summary{.steps = std::vector<OutbreakStep>(rows),
                          .still_running = share_running(tally)};
  add_take_off(summary, tally, tail);
  add_peaks(summary, tally, tail / 2);
  const std::vector<Estimate> attack = mean_shares(
      outbreaks.ever_totals, tally, tail / static_cast<double>(std::max<std::size_t>(rows, 1)));
  for_ranges(rows, 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t step = first; step < last; ++step) {
      summary.steps[step] = summarize_outbreak_step(tally, step, attack[step]);
    }
  });
  return summary;
}

}  // namespace transnn
