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
  /// The work of `add_to`.
  std::size_t size() const { return listed_ + table_.size(); }
  /// A fall wraps round modulo 2^64, which a running sum over the rows undoes.
  void add_to(SumTable& sums) const;
  /// Takes the columns up to `most` for the values of a count, and each row for the change of their
  /// frequencies. Before the first row, all the trajectories have the value 0.
  FrequencyTable frequencies(std::uint32_t most, std::uint64_t trajectories) const;

 private:
  struct Entry {
    std::uint32_t row;
    std::uint32_t column;
    std::int32_t amount;
  };

  void make_room(std::size_t more);

  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<Entry> list_;
  std::size_t listed_ = 0;
  std::vector<std::int32_t> table_;
};

/// For each kept step, the histogram of a number of nodes that starts at 0.
class LevelHistograms {
 public:
  LevelHistograms(KeptSteps kept, std::size_t nodes)
      : next_row_(kept), moves_(kept.rows(), nodes + 1) {}

  /// `rise(change)` is by how much that change raises the number.
  void add(std::span<const Change> changes, auto rise) {
    if (course_.size() <= changes.size()) course_.resize(2 * changes.size() + 1);
    // Only the last level in each row is kept.
    Level* last = course_.data();
    Level now = *last = {};
    for (const Change& change : changes) {
      const std::uint32_t row = next_row_(change.step);
      last += row != now.row ? 1 : 0;
      *last = now = {row, now.value + static_cast<std::uint32_t>(rise(change))};
    }
    const std::span<const Level> levels(course_.data(), last + 1);
    std::uint32_t most = most_;
    moves_.update(2 * levels.size(), [&](auto add) {
      std::uint32_t before = 0;
      for (const auto [row, value] : levels) {
        const std::int32_t moves = value != before ? 1 : 0;
        add(row, before, -moves);
        add(row, value, moves);
        most = std::max(most, before = value);
      }
    });
    most_ = most;
  }

  FrequencyTable take(std::uint64_t trajectories) const {
    return moves_.frequencies(most_, trajectories);
  }

 private:
  struct Level {
    std::uint32_t row = 0;
    std::uint32_t value = 0;
  };

  NextRow next_row_;
  Differences moves_;
  std::uint32_t most_ = 0;
  std::vector<Level> course_;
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
