#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <unordered_map>
#include <vector>

#include "formats/tables/rows.hpp"
#include "transnn/monitor.hpp"

namespace transnn::files {

/// A uniform sample of the distinct keys in a stream, the same whatever their order: those whose
/// hash lies below a bound, which halves whenever there are too many.
class KeySample {
 public:
  /// `value` is any hash of what stands with the key.
  void add(std::uint64_t key, std::uint64_t value = 0) {
    if (key <= bound_) insert(key, value);
  }
  /// The number of distinct keys; an estimate past a thousand.
  double distinct() const;
  /// The share of the keys that came with more than one value.
  double varying() const;
  /// The share of either sample's keys that both have.
  double overlap(const KeySample& other) const;

 private:
  struct Entry {
    std::uint64_t value;
    bool varies;
  };
  void insert(std::uint64_t key, std::uint64_t value);

  std::unordered_map<std::uint64_t, Entry> entries_;
  std::uint64_t bound_ = std::numeric_limits<std::uint64_t>::max();
};

/// What a column of a list holds.
struct ColumnProfile {
  std::size_t numbers = 0;
  std::size_t fractions = 0;
  std::size_t dates = 0;
  std::size_t clocks = 0;
  std::size_t dictionaries = 0;
  std::size_t equal_to_next = 0;  ///< Rows in which the next column has the same.
  std::size_t below_next = 0;     ///< And in which it has a larger number.
  double min = std::numeric_limits<double>::infinity();
  double max = -std::numeric_limits<double>::infinity();
  KeySample values{};
  /// The pairs in the first two columns, each with its values in this one.
  KeySample by_pair{};
};

struct Profile {
  std::size_t rows = 0;
  std::vector<ColumnProfile> columns{};
};

/// Describes `count` columns, from `first` on, over all the rows that are left.
Profile profile_columns(Rows rows, std::size_t first, std::size_t count, const Monitor& monitor);

}  // namespace transnn::files
