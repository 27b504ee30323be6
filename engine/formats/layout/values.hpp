#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "formats/tables/edge_list.hpp"

// The plain tests on a list's values. Those that take a monitor read every row, and the others only
// the sample.
namespace transnn::files {

struct Ends {
  std::size_t source = 0;
  std::size_t target = 0;

  bool has(std::size_t column) const { return column == source || column == target; }
  bool operator==(const Ends&) const = default;
};

Content content_of(std::string_view cell, const Dialect& dialect);
/// What most of a column's cells hold, leaving aside those that are missing.
Content usual_content(std::span<const Row> rows, std::size_t column, const Dialect& dialect);

inline bool is_number(Content content) {
  return content == Content::whole || content == Content::fraction;
}
inline bool is_date(Content content) {
  return content == Content::date || content == Content::moment;
}

std::size_t count_values(std::span<const Row> rows, std::size_t column);
bool never_repeats(std::span<const Row> rows, std::size_t column);
/// How many labels stand in both columns.
std::size_t count_common(const ListTable& table, Ends ends);
/// The rows that have the same in both columns.
std::size_t count_equal(const ListTable& table, Ends ends);
/// Whether the second column is never less than the first.
bool is_ordered(const ListTable& table, std::size_t first, std::size_t second);
/// Whether each label of `ends` always stands with the same value of `others`, as with a class.
bool determines(const ListTable& table, Ends ends, Ends others);
/// Whether every cell is 0 or 1, yes or no, or missing.
bool holds_truths(const ListTable& table, std::size_t column);
/// Dates, times of day, numbers such as 20240131, or seconds or less since 1970.
bool holds_sure_times(const ListTable& table, std::size_t column);

/// Two columns that have labels in common.
struct Overlap {
  Ends ends{};
  double share = 0;    ///< The Jaccard index of their labels.
  bool large = false;  ///< It is at least 0.1, and a quarter of the poorer column's labels.
};

/// Of all pairs among `columns`, the greatest first.
std::vector<Overlap> find_overlaps(const ListTable& table, std::span<const std::size_t> columns,
                                   const Monitor& monitor);

/// A column of numbers, beside a list's ends.
struct Series {
  double min = std::numeric_limits<double>::infinity();
  double max = -std::numeric_limits<double>::infinity();
  std::size_t rows = 0;
  bool in_order = true;   ///< It rises, and never falls.
  bool small = false;     ///< Half of the values lie between -30 and 30.
  bool tens = true;       ///< All are multiples of 10.
  double recurring = 0;   ///< The share of the ordered pairs that come back with another value.
  bool complete = false;  ///< Nearly every pair of nodes has a row.
};

Series scan_series(const ListTable& table, Ends ends, std::size_t column, const Monitor& monitor);

}  // namespace transnn::files
