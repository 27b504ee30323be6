#include "transnn/records.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>

#include "base/parallel.hpp"
#include "transnn/error.hpp"
#include "validation/beta.hpp"
#include "validation/mean.hpp"
#include "validation/ratio_sums.hpp"

namespace transnn {
namespace {

template <typename Kind>
const Kind& recorded_counter(const Tally& tally, CounterName<Kind> name) {
  const Kind* found = find_counter(tally, name);
  if (found != nullptr && tally.trajectories > 0) return *found;
  throw InputError("the tally has no trajectories with the counter " + std::string(name.name) +
                   "; ask for it in SamplerSettings::recorded");
}

/// NaN where there is nothing to divide by.
double ratio_of(std::uint64_t sum, std::uint64_t count) {
  return count > 0 ? static_cast<double>(sum) / static_cast<double>(count)
                   : std::numeric_limits<double>::quiet_NaN();
}

/// From the sum and the sum of squares of a group's count.
Estimate group_share(std::span<const std::uint64_t> sums, std::uint64_t trajectories,
                     std::uint64_t size, double tail, double share) {
  const auto count = static_cast<double>(trajectories);
  const auto nodes = static_cast<double>(size);
  const WideInt scatter = WideInt{sums[1]} * trajectories - WideInt{sums[0]} * sums[0];
  const double variance = static_cast<double>(scatter) / count / count;
  return validation::mean_estimate(
      {share * count, ratio_of(sums[0], trajectories), variance, {0, nodes}, {0, nodes}}, nodes,
      tail);
}

}  // namespace

// The variance is the delta method's. The ends are those of a score interval for a count, so that
// they stay apart where nothing varied.
Estimate validation::RatioSums::estimate(double tail, double share) const {
  std::array<long double, 5> sums{};
  for (std::size_t row = 0; row < sums.size(); ++row) {
    for (std::size_t place = digits.columns; place-- > 0;) {
      sums[row] = sums[row] * (1U << digit_bits) + static_cast<long double>(digits(row, place));
    }
  }
  const auto [x, y, xx, xy, yy] = sums;
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  if (y == 0) return {none, {none, none}};
  const long double ratio = x / y;
  const double scatter =
      std::max(0.0, static_cast<double>(xx - 2 * ratio * xy + ratio * ratio * yy));
  const double z = std::numbers::sqrt2 * boost::math::erfc_inv(2 * tail) / std::sqrt(share);
  const auto value = static_cast<double>(ratio);
  const double shift = z * z / 2 / static_cast<double>(y);
  const double reach = z * std::sqrt(scatter + z * z / 4) / static_cast<double>(y);
  return {value, {std::clamp(value + shift - reach, 0.0, value), value + shift + reach}};
}

Estimate estimate_chance(std::uint64_t count, std::uint64_t trials, double tail, double share) {
  return {ratio_of(count, trials), clopper_pearson(count, trials, tail, share)};
}

LargeOutbreaks summarize_large_outbreaks(const Frequencies& final_sizes, std::uint32_t least,
                                         std::size_t nodes, double confidence, double share) {
  validation::require_confidence(confidence);
  const double tail = (1 - confidence) / 2;
  const auto first = std::ranges::lower_bound(final_sizes, least, {}, &Frequency::infected);
  const std::span<const Frequency> large(first, final_sizes.end());
  const auto trajectories_of = [](std::span<const Frequency> sizes) {
    std::uint64_t sum = 0;
    for (const Frequency& size : sizes) sum += size.trajectories;
    return sum;
  };
  const std::uint64_t count = trajectories_of(large);
  LargeOutbreaks found{estimate_chance(count, trajectories_of(final_sizes), tail, share)};
  if (count == 0) return found;
  const auto all = static_cast<double>(nodes);
  found.attack = validation::mean_estimate(
      validation::moments_of(large, count, {static_cast<double>(least), all}, share), all, tail);
  return found;
}

std::vector<GroupStep> summarize_groups(const Tally& tally, std::span<const std::uint64_t> sizes,
                                        double confidence) {
  validation::require_confidence(confidence);
  const SumTable& table = recorded_counter(tally, counters::groups);
  if (table.columns != 4 * sizes.size()) throw InputError("the tally has other groups");
  std::vector<GroupStep> cells(table.rows * sizes.size());
  const double tail = (1 - confidence) / (2 * static_cast<double>(cells.size()));
  const double share = independent_share(tally);
  const auto sums_of = [&](std::size_t cell) {
    return std::span(table.values).subspan(4 * cell, 4);
  };
  for_ranges(cells.size(), 64 * sizes.size(), [&](std::size_t first, std::size_t last) {
    for (std::size_t cell = first; cell < last; ++cell) {
      const auto sums = sums_of(cell);
      const std::uint64_t size = sizes[cell % sizes.size()];
      // Between contacts, and after the epidemic, most rows are as the one before.
      const bool repeats =
          cell >= first + sizes.size() && std::ranges::equal(sums, sums_of(cell - sizes.size()));
      cells[cell] =
          repeats ? cells[cell - sizes.size()]
                  : GroupStep{group_share(sums.first(2), tally.trajectories, size, tail, share),
                              group_share(sums.last(2), tally.trajectories, size, tail, share)};
    }
  });
  return cells;
}

TransmissionSummary summarize_transmissions(const Tally& tally, double confidence) {
  validation::require_confidence(confidence);
  TransmissionSummary summary;
  const FrequencyTable& infectors = recorded_counter(tally, counters::infectors);
  for (Node target = 0; target < infectors.size(); ++target) {
    for (const auto [source, count] : infectors[target]) {
      summary.pairs.push_back({source, target, ratio_of(count, tally.trajectories)});
    }
  }
  std::ranges::stable_sort(summary.pairs, {}, &Transmission::source);
  const Frequencies& generations = recorded_counter(tally, counters::generations);
  for (std::size_t place = 0; place < generations.size(); ++place) {
    const std::uint64_t cases = generations[place].trajectories;
    const bool is_last = place + 1 == generations.size();
    summary.generations.push_back(
        {ratio_of(cases, tally.trajectories),
         ratio_of(is_last ? 0 : generations[place + 1].trajectories, cases)});
  }
  const SumTable& offspring = recorded_counter(tally, counters::offspring);
  for (std::size_t row = 0; row < offspring.rows; ++row) {
    summary.reproduction.push_back(ratio_of(offspring(row, 1), offspring(row, 0)));
  }
  const auto estimate = [&](CounterName<SumTable> name) {
    return validation::RatioSums{recorded_counter(tally, name)}.estimate((1 - confidence) / 4,
                                                                         independent_share(tally));
  };
  summary.reproduction_number = estimate(counters::first_offspring);
  summary.generation_time = estimate(counters::generation_steps);
  return summary;
}

std::vector<Transmission> group_transmissions(const Tally& tally, const Grouping& groups,
                                              std::uint32_t count) {
  const FrequencyTable& infectors = recorded_counter(tally, counters::infectors);
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint64_t> sums;
  for (std::uint32_t pair = 0; count <= few_groups && pair < count * count; ++pair) {
    sums[{pair / count, pair % count}] = 0;
  }
  for (Node target = 0; target < infectors.size(); ++target) {
    for (const auto [source, infections] : infectors[target]) {
      if (groups.at(source) >= count || groups.at(target) >= count) continue;
      sums[{groups[source], groups[target]}] += infections;
    }
  }
  std::vector<Transmission> pairs;
  pairs.reserve(sums.size());
  for (const auto& [ends, sum] : sums) {
    pairs.push_back({ends.first, ends.second, ratio_of(sum, tally.trajectories)});
  }
  return pairs;
}

}  // namespace transnn
