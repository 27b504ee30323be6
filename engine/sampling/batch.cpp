#include "sampling/batch.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "base/parallel.hpp"
#include "sampling/sums.hpp"

namespace transnn::sampling {
namespace {

/// Returns how many counts there were.
std::size_t add_rows(Table<std::uint64_t>& sums, const std::vector<NodeCounts>& rows) {
  constexpr std::size_t shared_counts = 1 << 16;
  std::size_t counts = 0;
  for (const NodeCounts& row : rows) counts += row.size();
  for_ranges(rows.size(), counts < shared_counts ? rows.size() : 1,
             [&](std::size_t first, std::size_t last) {
               for (std::size_t row = first; row < last; ++row) rows[row].add_to(sums.row(row));
             });
  return counts;
}

void add_outbreak_totals(Outbreaks& sum, const PolicyCounts& counts) {
  std::int64_t immune = 0;
  for (std::size_t step = 0; step < sum.ever_totals.size(); ++step) {
    add_frequencies(sum.ever_totals[step], counts.ever_totals[step].frequencies());
    immune += counts.immune_changes[step];
    sum.immune[step] += static_cast<std::uint64_t>(immune);
  }
  add_counts(sum.exposed, counts.exposed);
  add_counts(sum.incidence, counts.incidence);
  add_frequencies(sum.peak_heights, counts.peak_heights.frequencies());
  add_counts(sum.peak_steps, counts.peak_steps);
}

}  // namespace

void NodeCounts::add(std::span<const Pair> pairs, std::size_t nodes) {
  if (table_.empty() && listed_.size() + pairs.size() <= nodes / 4) {
    listed_.resize(listed_.size() + pairs.size());
    std::transform(pairs.begin(), pairs.end(), std::span(listed_).last(pairs.size()).begin(),
                   [](Pair pair) { return node_of(pair); });
    return;
  }
  const std::span<std::uint16_t> counts = table(nodes);
  for (const Pair pair : pairs) ++counts[node_of(pair)];
}

void NodeCounts::add_to(std::span<std::uint64_t> sums) const {
  for (const Node node : listed_) ++sums[node];
  for (std::size_t node = 0; node < table_.size(); ++node) sums[node] += table_[node];
}

bool Histogram::add_if_all_small(std::span<const std::uint32_t> values) {
  std::array<std::uint8_t, block_lanes> bytes{};
  std::uint32_t any_digits = 0;
  for (std::size_t index = 0; index < values.size(); ++index) {
    any_digits |= values[index];
    bytes[index] = static_cast<std::uint8_t>(values[index]);
  }
  if (any_digits >= small_values) return false;
  std::uint8_t most = 0;
  for (const std::uint8_t byte : bytes) most = std::max(most, byte);
  // The sums are bytes too, so that a vector instruction compares and counts 16 values.
  constexpr std::size_t part = 128;
  for (std::uint8_t value = 1; value <= most; ++value) {
    for (std::size_t first = 0; first < values.size(); first += part) {
      std::uint8_t equal = 0;
      for (std::size_t index = 0; index < part; ++index) {
        if (bytes[first + index] == value) ++equal;
      }
      small_[0][value] += equal;
    }
  }
  return true;
}

void Histogram::add(std::span<const std::uint32_t> values) {
  constexpr std::size_t many = 128;
  if (values.size() >= many && add_if_all_small(values)) return;
  LaneCounts large;
  std::size_t size = 0;
  for (std::size_t index = 0; index < values.size(); ++index) {
    const std::uint32_t value = values[index];
    ++small_[index % small_.size()][std::min(value, small_values)];
    large[size] = value;
    size += value >= small_values ? 1U : 0U;
  }
  if (size == 0) return;
  values = {large.data(), size};
  // Merging takes time for each frequency, so values wait until they outnumber those.
  const std::size_t enough = 8 * frequencies_.size() + 32;
  if (values.size() >= enough) return count(values);
  waiting_.insert(waiting_.end(), values.begin(), values.end());
  if (waiting_.size() < enough) return;
  count(waiting_);
  waiting_.clear();
}

void Histogram::add(std::span<const Frequency> frequencies) {
  add_frequencies(frequencies_, frequencies);
}

void Histogram::finish(std::uint64_t total) {
  count(waiting_);
  waiting_ = std::vector<std::uint32_t>();
  std::array<Frequency, small_values> found;
  std::size_t size = 0;
  for (std::uint32_t value = 1; value < small_values; ++value) {
    found[size] = {value, 0};
    for (auto& counts : small_) found[size].trajectories += std::exchange(counts[value], 0);
    size += found[size].trajectories > 0 ? 1U : 0U;
  }
  if (size > 0) add_frequencies(frequencies_, {found.data(), size});
  Frequency zeros = {0, total};
  for (const Frequency& frequency : frequencies_) {
    zeros.trajectories -= std::min(zeros.trajectories, frequency.trajectories);
  }
  if (zeros.trajectories > 0) add_frequencies(frequencies_, {&zeros, 1});
}

void Histogram::count(std::span<const std::uint32_t> values) {
  if (values.empty()) return;
  std::uint32_t least = values.front();
  std::uint32_t most = least;
  for (const std::uint32_t value : values) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  std::vector<Frequency> found;
  found.reserve(std::min<std::size_t>(values.size(), most - least + 1));
  if (most - least <= 16 * values.size()) {
    std::vector<std::uint32_t> counts(most - least + 1);
    for (const std::uint32_t value : values) ++counts[value - least];
    for (std::uint32_t offset = 0; offset < counts.size(); ++offset) {
      if (counts[offset] != 0) found.push_back({least + offset, counts[offset]});
    }
  } else {
    std::vector<std::uint32_t> sorted(values.begin(), values.end());
    std::sort(sorted.begin(), sorted.end());
    for (const std::uint32_t value : sorted) {
      if (found.empty() || found.back().infected != value) found.push_back({value, 0});
      ++found.back().trajectories;
    }
  }
  add_frequencies(frequencies_, found);
}

Batch::Batch(const Model& model, const SamplerSettings& settings, std::uint64_t from,
             std::uint64_t to)
    : first(from), end(to), policies(settings.policies.size()) {
  const std::size_t rows = KeptSteps{model.steps, settings.every}.rows();
  for (PolicyCounts& counts : policies) {
    counts.infected.resize(rows);
    counts.totals.resize(model.steps + 1);
    if (!row_of(model.process).immunity) continue;
    counts.first_cases.resize(rows);
    counts.ever_totals.resize(model.steps + 1);
    counts.final_sizes.resize(model.steps + 1);
    counts.exposed.resize(model.steps + 1);
    counts.immune_changes.resize(model.steps + 1);
    counts.incidence.resize(model.steps + 1);
    counts.peak_steps.resize(model.steps + 1);
  }
  if (settings.control) costs = Table<CostSums>(policies.size(), policies.size());
}

void Batch::finish() {
  for (PolicyCounts& counts : policies) {
    for (Histogram& totals : counts.totals) totals.finish(end - first);
    Histogram ended;
    for (std::size_t step = 0; step < counts.ever_totals.size(); ++step) {
      counts.final_sizes[step].finish(0);
      ended.add(counts.final_sizes[step].frequencies());
      counts.ever_totals[step].add(ended.frequencies());
      counts.ever_totals[step].finish(end - first);
    }
    counts.peak_heights.finish(end - first);
  }
}

void Joiner::add(const Batch& batch) {
  unsettle();
  for (std::size_t policy = 0; policy < samples_.tallies.size(); ++policy) {
    Tally& tally = samples_.tallies[policy];
    const PolicyCounts& counts = batch.policies[policy];
    tally.trajectories += batch.end - batch.first;
    unsettled_counts_ += add_rows(tally.infected, counts.infected) + (batch.end - batch.first);
    for (std::size_t step = 0; step < tally.totals.size(); ++step) {
      add_frequencies(tally.totals[step], counts.totals[step].frequencies());
    }
    if (counts.first_cases.empty()) continue;
    add_rows(tally.outbreaks.ever, counts.first_cases);
    add_outbreak_totals(tally.outbreaks, counts);
  }
  add_cost_sums(samples_.costs, batch.costs);
  add_range(samples_, {batch.first, batch.end, draws_version});
}

bool Joiner::is_worth_settling() const {
  return unsettled_counts_ >= samples_.tallies.front().outbreaks.ever.values.size();
}

void Joiner::settle() {
  if (is_settled_) return;
  for (Tally& tally : samples_.tallies) {
    Table<std::uint64_t>& ever = tally.outbreaks.ever;
    for (std::size_t row = 1; row < ever.rows; ++row) add_counts(ever.row(row), ever.row(row - 1));
  }
  unsettled_counts_ = 0;
  is_settled_ = true;
}

void Joiner::unsettle() {
  if (!is_settled_) return;
  is_settled_ = false;
  for (Tally& tally : samples_.tallies) {
    if (tally.trajectories == 0) continue;
    Table<std::uint64_t>& ever = tally.outbreaks.ever;
    for (std::size_t row = ever.rows; row-- > 1;) {
      std::ranges::transform(ever.row(row), ever.row(row - 1), ever.row(row).begin(), std::minus{});
    }
  }
}

}  // namespace transnn::sampling
