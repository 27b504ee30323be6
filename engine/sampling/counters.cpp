#include "sampling/counters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "transnn/error.hpp"

namespace transnn {
namespace sampling {

namespace {

bool fits(const SumList& list, const SumList& pattern) { return list.size() == pattern.size(); }
bool fits(const SumTable& table, const SumTable& pattern) {
  return table.rows == pattern.rows && table.columns == pattern.columns &&
         table.values.size() == table.rows * table.columns;
}
bool fits(const Frequencies&, const Frequencies&) { return true; }
bool fits(const FrequencyTable& table, const FrequencyTable& pattern) {
  return table.size() == pattern.size();
}
bool fits(const TrajectoryRows& rows, const TrajectoryRows& pattern) {
  return rows.columns == pattern.columns;
}

void add_units(std::array<WideInt, 5>& sums, std::int64_t units) {
  const std::int64_t x = units >> CostSums::low_bits;
  const std::int64_t y = units - (x << CostSums::low_bits);
  const std::array<std::int64_t, 5> terms = {x, y, x * x, x * y, y * y};
  std::ranges::transform(sums, terms, sums.begin(), std::plus<WideInt>{});
}

}  // namespace

void add_to(std::span<std::uint64_t> sum, std::span<const std::uint64_t> addend) {
  std::transform(sum.begin(), sum.end(), addend.begin(), sum.begin(), std::plus{});
}

void add_to(SumTable& sum, const SumTable& addend) { add_to(sum.values, addend.values); }

void add_to(Frequencies& sum, std::span<const Frequency> addend) {
  if (sum.empty()) return sum.assign(addend.begin(), addend.end());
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

void add_to(FrequencyTable& sum, const FrequencyTable& addend) {
  for (std::size_t row = 0; row < sum.size(); ++row) add_to(sum[row], addend[row]);
}

void add_to(TrajectoryRows& sum, const TrajectoryRows& addend) {
  sum.values.insert(sum.values.end(), addend.values.begin(), addend.values.end());
}

void add_to(Table<CostSums>& sum, const Table<CostSums>& addend) {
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
    std::ranges::transform(to.in_units, from.in_units, to.in_units.begin(), std::plus{});
  }
}

void add_to(Tally& sum, const Counters& addend) {
  for (const auto& named : addend) {
    const auto add = [&]<typename Kind>(const Kind& counter) {
      if (Kind* to = find_counter(sum, CounterName<Kind>{named.first})) add_to(*to, counter);
    };
    std::visit(add, named.second);
    const auto* places = std::get_if<Frequencies>(&named.second);
    SumList* sums = find_counter(sum, CounterName<SumList>{named.first});
    if (places == nullptr || sums == nullptr) continue;
    for (const auto [place, count] : *places) (*sums)[place] += count;
  }
}

bool has_shape_of(const Tally& tally, const Tally& pattern) {
  bool all_fit = true;
  for_each_member(
      tally, [&](auto, const auto& own, const auto& other) { all_fit &= fits(own, other); },
      pattern);
  for (const auto& [name, counter] : tally.counters) {
    const auto other = pattern.counters.find(name);
    if (other == pattern.counters.end()) continue;
    const auto fits_other = [&]<typename Kind>(const Kind& own) {
      const Kind* same_kind = std::get_if<Kind>(&other->second);
      return same_kind != nullptr && fits(own, *same_kind);
    };
    all_fit &= std::visit(fits_other, counter);
  }
  return all_fit;
}

void keep_shared_counters(Tally& tally, const Counters& later) {
  std::erase_if(tally.counters, [&](const auto& named) { return !later.contains(named.first); });
}

void add_range(Samples& samples, const DrawRange& range) {
  if (samples.draws.empty() || samples.draws.back().version != range.version) {
    samples.draws.push_back(range);
  }
  samples.end = samples.draws.back().end = range.end;
}

void add_block_costs(Table<CostSums>& sums, std::span<const BlockCosts> policies, Lanes lanes,
                     const BitRow& dropped, const Control& control, const FixedCosts& fixed) {
  const BlockCosts nothing;
  for (std::size_t policy = 0; policy < policies.size(); ++policy) {
    for (std::size_t other = 0; other <= policy; ++other) {
      const BlockCosts& plus = policies[policy];
      const BlockCosts& minus = other == policy ? nothing : policies[other];
      CostSums sum = sums(policy, other);
      for (std::size_t t = lanes.first; t < lanes.last; ++t) {
        if (dropped.test(t)) continue;
        const std::int64_t infections = plus.infections[t] - minus.infections[t];
        const std::int64_t vaccinations = plus.vaccinations[t] - minus.vaccinations[t];
        sum.infections += infections;
        sum.vaccinations += vaccinations;
        sum.infections_squared += WideInt{infections} * infections;
        sum.infections_by_vaccinations += WideInt{infections} * vaccinations;
        sum.vaccinations_squared += WideInt{vaccinations} * vaccinations;
        const std::int64_t units = plus.units[t] - minus.units[t];
        if (units != 0) add_units(sum.in_units, units);
        const double value = cost_of_counts(control, fixed, infections, vaccinations, units);
        sum.least = std::min(sum.least, value);
        sum.most = std::max(sum.most, value);
      }
      sums(policy, other) = sum;
    }
  }
}

}  // namespace sampling

void merge(Samples& samples, const Samples& later) {
  if (later.first != samples.end) {
    throw InputError(fmt::format(
        "samples that end at trajectory {} cannot be joined by samples that begin at {}",
        samples.end, later.first));
  }
  const auto have_one_shape = [](const Tally& a, const Tally& b) {
    return sampling::has_shape_of(a, b) && sampling::has_shape_of(b, a);
  };
  if (samples.costs.values.size() != later.costs.values.size() ||
      !std::ranges::equal(samples.tallies, later.tallies, have_one_shape)) {
    throw InputError("samples with different nodes, steps, processes or policies cannot be joined");
  }
  if (later.first == later.end) return;
  for (std::size_t policy = 0; policy < samples.tallies.size(); ++policy) {
    Tally& sum = samples.tallies[policy];
    const Tally& addend = later.tallies[policy];
    for_each_member(
        sum, [](auto, auto& to, const auto& from) { sampling::add_to(to, from); }, addend);
    if (sum.trajectories == 0) {
      sum.counters = addend.counters;
    } else {
      sampling::keep_shared_counters(sum, addend.counters);
      sampling::add_to(sum, addend.counters);
    }
    sum.trajectories += addend.trajectories;
  }
  sampling::add_to(samples.costs, later.costs);
  for (const DrawRange& range : later.draws) sampling::add_range(samples, range);
  samples.end = later.end;
}

}  // namespace transnn
