// Counts of histories. A count by row is kept as the differences between its rows, so that a
// trajectory costs as much as it has changes, however many rows there are.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/history.hpp"
#include "transnn/counters.hpp"

namespace transnn::sampling {

/// A table of sums. What is added is listed at first, and written out once that takes less memory.
class Differences {
 public:
  Differences() = default;
  Differences(std::size_t rows, std::size_t columns) : rows_(rows), columns_(columns) {}

  /// Calls `fill(add)`, which may call `add(row, column, amount)` up to `most` times.
  void update(std::size_t most, auto fill) {
    added_ += most;
    if (table_.empty() && listed_ + most > list_.size()) make_room(most);
    if (table_.empty()) {
      Entry* end = list_.data() + listed_;
      fill([&end](std::uint32_t row, std::uint32_t column, std::int32_t amount) {
        *end = {row, column, amount};
        end += amount != 0 ? 1 : 0;
      });
      listed_ = static_cast<std::size_t>(end - list_.data());
    } else {
      fill([cells = table_.data(), columns = columns_](std::uint32_t row, std::uint32_t column,
                                                       std::int32_t amount) {
        cells[row * columns + column] += amount;
      });
    }
  }

  std::size_t rows() const { return rows_; }
  /// The sum of `most`, over all updates.
  std::size_t added() const { return added_; }
  /// A fall wraps round modulo 2^64, which a running sum over the rows undoes.
  void add_to(SumTable& sums) const;

 private:
  struct Entry {
    std::uint32_t row;
    std::uint32_t column;
    std::int32_t amount;
  };

  void make_room(std::size_t more);

  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::size_t added_ = 0;
  std::vector<Entry> list_;
  std::size_t listed_ = 0;
  std::vector<std::int32_t> table_;
};

/// For each row, how the histogram of a number of nodes differs from that of the row before. The
/// number starts at 0. Its moves are listed at first, and written out once that takes less memory.
class LevelMoves {
 public:
  LevelMoves() = default;
  explicit LevelMoves(KeptSteps kept) : next_row_(kept), rows_(kept.rows()) {}

  /// Adds a trajectory. `rise(change)` is by how much that change raises the number.
  void add(std::span<const Change> changes, auto rise) {
    if (list_.size() <= listed_ + changes.size()) list_.resize(2 * listed_ + changes.size() + 1);
    const NextRow next_row = next_row_;
    Move* last = list_.data() + listed_;
    Move now = *last = {};
    std::uint32_t most = most_;
    // A row has one move, and none if it ends at the level at which it began.
    for (const Change& change : changes) {
      const std::uint32_t row = next_row(change.step);
      const std::uint32_t begins = row != now.row ? 1 : 0;
      last += begins & (now.from != now.to ? 1U : 0U);
      now.from += (now.to - now.from) & -begins;
      *last = now = {row, now.from, now.to + static_cast<std::uint32_t>(rise(change))};
      most = std::max(most, now.to);
    }
    listed_ = static_cast<std::size_t>(last + 1 - list_.data());
    most_ = most;
    if (table_.size() + 3 * listed_ >= cells()) write_out({});
  }
  void add(const LevelMoves& other);

  /// The work of `add_to`.
  std::size_t cells() const { return rows_ * (std::size_t{most_} + 1); }
  /// Adds the histograms of so many trajectories, which are all that were added.
  void add_to(FrequencyTable& sums, std::uint64_t trajectories) const;

 private:
  struct Move {
    std::uint32_t row = 0;
    std::uint32_t from = 0;
    std::uint32_t to = 0;
  };

  std::span<const Move> listed() const { return {list_.data(), listed_}; }
  /// Puts the list into the table, and these moves too.
  void write_out(std::span<const Move> more);

  NextRow next_row_{KeptSteps{}};
  std::size_t rows_ = 0;
  std::uint32_t most_ = 0;
  std::vector<Move> list_;
  std::size_t listed_ = 0;
  /// Value after value, so that it grows with the largest. A fall wraps round.
  std::vector<std::uint32_t> table_;
};

/// The histogram of values that come one at a time.
class ValueCounts {
 public:
  void add(std::uint32_t value) {
    if (value >= small_values) return large_.push_back(value);
    if (value >= counts_.size()) counts_.resize(std::size_t{value} + 1);
    ++counts_[value];
  }
  Frequencies frequencies();

 private:
  static constexpr std::uint32_t small_values = 1 << 16;

  std::vector<std::uint32_t> counts_;
  std::vector<std::uint32_t> large_;
};

}  // namespace transnn::sampling
