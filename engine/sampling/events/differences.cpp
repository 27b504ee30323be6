#include "sampling/events/differences.hpp"

#include <numeric>
#include <utility>

#include "base/large_buffer.hpp"
#include "sampling/counters.hpp"

namespace transnn::sampling {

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

void LevelMoves::write_out(std::span<const Move> more) {
  if (table_.capacity() < cells()) {
    std::vector<std::uint32_t> larger;
    files::reserve_large(larger, 2 * cells());
    larger.assign(table_.begin(), table_.end());
    table_ = std::move(larger);
  }
  table_.resize(cells());
  for (const std::span<const Move> moves : {listed(), more}) {
    for (const auto [row, from, to] : moves) {
      --table_[from * rows_ + row];
      ++table_[to * rows_ + row];
    }
  }
  listed_ = 0;
}

void LevelMoves::add(const LevelMoves& other) {
  rows_ = other.rows_;
  most_ = std::max(most_, other.most_);
  // More batches are likely to follow, so the table is begun early.
  if (other.table_.empty() && table_.size() + 32 * (listed_ + other.listed_) < cells()) {
    list_.insert(list_.end(), other.listed().begin(), other.listed().end());
    listed_ = list_.size();
    return;
  }
  write_out(other.listed());
  list_ = std::vector<Move>();
  std::ranges::transform(other.table_, table_, table_.begin(), std::plus{});
}

void LevelMoves::add_to(FrequencyTable& sums, std::uint64_t trajectories) const {
  // A counting sort by row, which leaves the end of each row's moves in `ends`.
  std::vector<std::size_t> ends(rows_ + 1);
  for (const Move& move : listed()) ++ends[move.row + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Move> sorted(listed_);
  for (const Move& move : listed()) sorted[ends[move.row]++] = move;

  std::vector<std::uint32_t> counts(std::size_t{most_} + 1);
  counts[0] = static_cast<std::uint32_t>(trajectories);
  Frequencies found(counts.size());
  for (std::size_t row = 0, place = 0; row < rows_; ++row) {
    for (; place < ends[row]; ++place) {
      --counts[sorted[place].from];
      ++counts[sorted[place].to];
    }
    for (std::size_t value = 0, cell = row; cell < table_.size(); ++value, cell += rows_) {
      counts[value] += table_[cell];
    }
    Frequency* end = found.data();
    for (std::uint32_t value = 0; value < counts.size(); ++value) {
      *end = {value, counts[value]};
      end += counts[value] != 0 ? 1 : 0;
    }
    sampling::add_to(sums[row], {found.data(), end});
  }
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
