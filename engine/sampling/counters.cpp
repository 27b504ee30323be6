#include "sampling/sums.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>

#include "transnn/error.hpp"

namespace transnn {
namespace sampling {

void add_frequencies(std::vector<Frequency>& sum, std::span<const Frequency> addend) {
  const std::size_t old_size = sum.size();
  std::size_t place = 0;
  for (const Frequency& frequency : addend) {
    while (place < old_size && sum[place].infected < frequency.infected) ++place;
    if (place < old_size && sum[place].infected == frequency.infected) {
      sum[place].trajectories += frequency.trajectories;
    } else {
      sum.push_back(frequency);
    }
  }
  std::inplace_merge(
      sum.begin(), sum.begin() + static_cast<std::ptrdiff_t>(old_size), sum.end(),
      [](const Frequency& a, const Frequency& b) { return a.infected < b.infected; });
}

void add_counts(std::span<std::uint64_t> sum, std::span<const std::uint64_t> addend) {
  std::transform(sum.begin(), sum.end(), addend.begin(), sum.begin(), std::plus{});
}

void add_range(Samples& samples, const DrawnRange& range) {
  if (samples.draws.empty() || samples.draws.back().version != range.version) {
    samples.draws.push_back(range);
  }
  samples.end = samples.draws.back().end = range.end;
}

void add_cost_sums(Table<CostSums>& sum, const Table<CostSums>& addend) {
  for (std::size_t cell = 0; cell < sum.values.size(); ++cell) {
    CostSums& to = sum.values[cell];
    const CostSums& from = addend.values[cell];
    to.infections += from.infections;
    to.vaccinations += from.vaccinations;
    to.infections_squared += from.infections_squared;
    to.infections_by_vaccinations += from.infections_by_vaccinations;
    to.vaccinations_squared += from.vaccinations_squared;
    to.least = std::min(to.least, from.least);
    to.most = std::max(to.most, from.most);
  }
}

void add_block_costs(Table<CostSums>& sums, std::span<const BlockCosts> policies, std::size_t first,
                     std::size_t last, double cost) {
  const std::vector<std::int64_t> zeros(last);
  const BlockCosts nothing = {zeros, zeros};
  for (std::size_t policy = 0; policy < policies.size(); ++policy) {
    for (std::size_t other = 0; other <= policy; ++other) {
      const BlockCosts& plus = policies[policy];
      const BlockCosts& minus = other == policy ? nothing : policies[other];
      CostSums sum = sums(policy, other);
      for (std::size_t t = first; t < last; ++t) {
        const std::int64_t infections = plus.infections[t] - minus.infections[t];
        const std::int64_t vaccinations = plus.vaccinations[t] - minus.vaccinations[t];
        sum.infections += infections;
        sum.vaccinations += vaccinations;
        sum.infections_squared += WideInt{infections} * infections;
        sum.infections_by_vaccinations += WideInt{infections} * vaccinations;
        sum.vaccinations_squared += WideInt{vaccinations} * vaccinations;
        const double value =
            cost * static_cast<double>(infections) + static_cast<double>(vaccinations);
        sum.least = std::min(sum.least, value);
        sum.most = std::max(sum.most, value);
      }
      sums(policy, other) = sum;
    }
  }
}

}  // namespace sampling

namespace {

bool have_one_shape(const Tally& a, const Tally& b) {
  const auto shape = [](const Tally& tally) {
    const Outbreaks& outbreaks = tally.outbreaks;
    return std::array{
        tally.infected.rows,          tally.infected.columns,       tally.totals.size(),
        outbreaks.ever.values.size(), outbreaks.ever_totals.size(), outbreaks.exposed.size(),
        outbreaks.immune.size(),      outbreaks.incidence.size(),   outbreaks.peak_steps.size()};
  };
  return shape(a) == shape(b);
}

void add_each_step(std::vector<std::vector<Frequency>>& sum,
                   const std::vector<std::vector<Frequency>>& addend) {
  for (std::size_t step = 0; step < sum.size(); ++step) {
    sampling::add_frequencies(sum[step], addend[step]);
  }
}

void add_outbreaks(Outbreaks& sum, const Outbreaks& addend) {
  sampling::add_counts(sum.ever.values, addend.ever.values);
  add_each_step(sum.ever_totals, addend.ever_totals);
  sampling::add_counts(sum.exposed, addend.exposed);
  sampling::add_counts(sum.immune, addend.immune);
  sampling::add_counts(sum.incidence, addend.incidence);
  sampling::add_frequencies(sum.peak_heights, addend.peak_heights);
  sampling::add_counts(sum.peak_steps, addend.peak_steps);
}

}  // namespace

void merge(Samples& samples, const Samples& later) {
  if (later.first != samples.end) {
    throw InputError(fmt::format(
        "samples that end at trajectory {} cannot be joined by samples that begin at {}",
        samples.end, later.first));
  }
  if (samples.costs.values.size() != later.costs.values.size() ||
      !std::equal(samples.tallies.begin(), samples.tallies.end(), later.tallies.begin(),
                  later.tallies.end(), have_one_shape)) {
    throw InputError("samples with different nodes, steps, processes or policies cannot be joined");
  }
  for (std::size_t policy = 0; policy < samples.tallies.size(); ++policy) {
    Tally& sum = samples.tallies[policy];
    const Tally& addend = later.tallies[policy];
    sum.trajectories += addend.trajectories;
    sampling::add_counts(sum.infected.values, addend.infected.values);
    add_each_step(sum.totals, addend.totals);
    add_outbreaks(sum.outbreaks, addend.outbreaks);
  }
  sampling::add_cost_sums(samples.costs, later.costs);
  for (const DrawnRange& range : later.draws) sampling::add_range(samples, range);
  samples.end = later.end;
}

}  // namespace transnn
