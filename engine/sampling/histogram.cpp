#include "sampling/histogram.hpp"

#include <algorithm>
#include <utility>

#include "sampling/counters.hpp"
#include "sampling/step_view.hpp"

namespace transnn::sampling {

namespace {

/// Counts each small value in a pass of its own, which is quicker if all are small.
TRANSNN_LANE_LOOP bool add_if_all_small(std::span<const std::uint32_t> values,
                                        std::span<std::uint16_t> counts) {
  std::array<std::uint8_t, block_lanes> bytes{};
  std::uint32_t any_digits = 0;
  for (std::size_t index = 0; index < values.size(); ++index) {
    any_digits |= values[index];
    bytes[index] = static_cast<std::uint8_t>(values[index]);
  }
  if (any_digits >= Histogram::small_values) return false;
  std::uint8_t most = 0;
  for (const std::uint8_t byte : bytes) most = std::max(most, byte);
  // The sums are bytes too, so that a vector instruction compares and counts many values.
  constexpr std::size_t width = 64;
  static_assert(block_lanes / width <= 0xff);
  for (std::uint8_t value = 1; value <= most; ++value) {
    std::array<std::uint8_t, width> equal{};
    for (std::size_t first = 0; first < values.size(); first += width) {
      for (std::size_t index = 0; index < width; ++index) {
        equal[index] += static_cast<std::uint8_t>(bytes[first + index] == value);
      }
    }
    std::uint16_t sum = 0;
    for (const std::uint8_t part : equal) sum += part;
    counts[value] += sum;
  }
  return true;
}

}  // namespace

void Histogram::add(std::span<const std::uint32_t> values) {
  constexpr std::size_t many = 128;
  if (values.size() >= many && add_if_all_small(values, small_[0])) return;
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

void Histogram::add_small(std::span<const std::uint16_t> counts) {
  for (std::size_t value = 1; value < counts.size(); ++value) small_[0][value] += counts[value];
}

void Histogram::add_frequencies(std::span<const Frequency> frequencies) {
  add_to(frequencies_, frequencies);
}

Frequencies Histogram::take(std::uint64_t total) {
  count(waiting_);
  waiting_ = std::vector<std::uint32_t>();
  std::array<Frequency, small_values> found;
  std::size_t size = 0;
  for (std::uint32_t value = 1; value < small_values; ++value) {
    found[size] = {value, 0};
    for (const auto& counts : small_) found[size].trajectories += counts[value];
    size += found[size].trajectories > 0 ? 1U : 0U;
  }
  if (size > 0) add_to(frequencies_, {found.data(), size});
  Frequency zeros = {0, total};
  for (const Frequency& frequency : frequencies_) {
    zeros.trajectories -= std::min(zeros.trajectories, frequency.trajectories);
  }
  if (zeros.trajectories > 0) add_to(frequencies_, {&zeros, 1});
  return std::move(frequencies_);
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
  add_to(frequencies_, found);
}

}  // namespace transnn::sampling
