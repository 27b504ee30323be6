#include "sampling/events/differences.hpp"

#include <numeric>

namespace transnn::sampling {
namespace {

/// The values whose count is not 0. `scratch` is at least as long as `counts`.
Frequencies frequencies_in(std::span<const std::uint32_t> counts, Frequencies& scratch) {
  Frequency* end = scratch.data();
  for (std::uint32_t value = 0; value < counts.size(); ++value) {
    *end = {value, counts[value]};
    end += counts[value] != 0 ? 1 : 0;
  }
  return {scratch.data(), end};
}

}  // namespace

void Differences::make_room(std::size_t more) {
  const std::size_t wanted = std::max(2 * list_.size(), listed_ + more);
  if (wanted * sizeof(Entry) < rows_ * columns_ * sizeof(std::int32_t)) return list_.resize(wanted);
  table_.resize(rows_ * columns_);
  for (const Entry& entry : std::span(list_).first(listed_)) {
    table_[entry.row * columns_ + entry.column] += entry.amount;
  }
  list_ = std::vector<Entry>();
  listed_ = 0;
}

void Differences::add_to(SumTable& sums) const {
  for (const Entry& entry : std::span(list_).first(listed_)) {
    sums(entry.row, entry.column) += static_cast<std::uint64_t>(entry.amount);
  }
  for (std::size_t cell = 0; cell < table_.size(); ++cell) {
    sums.values[cell] += static_cast<std::uint64_t>(table_[cell]);
  }
}

FrequencyTable Differences::frequencies(std::uint32_t most, std::uint64_t trajectories) const {
  FrequencyTable all(rows_);
  if (trajectories == 0) return all;
  // A counting sort by row, which leaves the end of each row's entries in `ends`.
  const std::span<const Entry> listed = std::span(list_).first(listed_);
  std::vector<std::size_t> ends(rows_ + 1);
  for (const Entry& entry : listed) ++ends[entry.row + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Entry> sorted(listed.size());
  for (const Entry& entry : listed) sorted[ends[entry.row]++] = entry;

  std::vector<std::uint32_t> counts(std::size_t{most} + 1);
  counts[0] = static_cast<std::uint32_t>(trajectories);
  Frequencies scratch(counts.size());
  for (std::size_t row = 0, place = 0; row < rows_; ++row) {
    for (; place < ends[row]; ++place) {
      counts[sorted[place].column] += static_cast<std::uint32_t>(sorted[place].amount);
    }
    for (std::size_t value = 0; value < counts.size() && !table_.empty(); ++value) {
      counts[value] += static_cast<std::uint32_t>(table_[row * columns_ + value]);
    }
    all[row] = frequencies_in(counts, scratch);
  }
  return all;
}

Frequencies ValueCounts::frequencies() {
  Frequencies found;
  for (std::uint32_t value = 0; value < counts_.size(); ++value) {
    if (counts_[value] != 0) found.push_back({value, counts_[value]});
  }
  std::ranges::sort(large_);
  for (const std::uint32_t value : large_) {
    if (found.empty() || found.back().infected != value) found.push_back({value, 0});
    ++found.back().trajectories;
  }
  return found;
}

}  // namespace transnn::sampling
