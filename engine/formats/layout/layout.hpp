#pragma once

#include <cstddef>
#include <exception>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>
#include "formats/tables/edge_list.hpp"

#include "formats/tables/node_rows.hpp"

// A table does not say what it is. A reading stands on a key, a signature, the names in a header or
// a plain test on the values. Where those leave it open, the code here throws a `Doubt`.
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
  bool in_order = true;  ///< It rises, and never falls.
  bool small = false;    ///< Half of the values lie between -30 and 30.
  bool tens = true;      ///< All are multiples of 10.
  double recurring = 0;  ///< The share of the ordered pairs that come back with another value.
  bool keys = false;  ///< Nearly every pair has a 0, as if it numbered the links of a multigraph.
  bool complete = false;  ///< Nearly every pair of nodes has a row.
};

Series scan_series(const ListTable& table, Ends ends, std::size_t column, const Monitor& monitor);

/// `read_table` turns it into a refusal, which shows the first rows and each choice that works.
struct Doubt : std::exception {
  Doubt(std::string why, std::vector<ReadOptions> readings, std::size_t at = 0,
        std::string otherwise = "")
      : problem(std::move(why)),
        choices(std::move(readings)),
        line(at),
        advice(std::move(otherwise)) {}

  std::string problem;
  /// Each sets only `format`, `columns`, `title_rows`, `header`, `directed` or `bipartite`.
  std::vector<ReadOptions> choices;
  std::size_t line;
  std::string advice;  ///< A remedy that is no setting.
};

/// The format that the ending of `file` or the first rows state, if it has a row or a block for
/// each node; else empty.
std::string_view find_neighbour_format(const Rows& rows, std::string_view file);
/// Whether the rows could be a node each, followed by its neighbours.
bool may_be_adjacency_list(std::span<const Row> rows, const Dialect& dialect);

/// None unless the table is a matrix, or `options` say so.
std::optional<MatrixShape> find_matrix(const Rows& rows, const ReadOptions& options);

/// Whether `names` can only be the header of a list.
bool is_list_header(std::span<const std::string> names);
/// Whether the first row has names, and no link.
bool starts_with_header(const Rows& rows);
ListTable survey_list(const Rows& rows, const ReadOptions& options);

/// A list whose columns are being given their roles.
struct ListLayout {
  const ListTable& table;
  const NetworkBuilder& builder;
  Roles roles = Roles(table.contents.size(), Role::skipped);
  std::vector<std::string> evidence{};  ///< A clause each.
  bool stated = false;                  ///< No test on the values was needed for the ends.

  bool has(Role role) const { return std::ranges::count(roles, role) > 0; }
  bool is_free(std::size_t column) const { return roles[column] == Role::skipped; }
  bool is_timed() const { return has(Role::time) || has(Role::day) || has(Role::intervals); }
  std::vector<std::size_t> free_columns() const;
  Ends ends() const;
  void assign(Ends pair, Role first = Role::source, Role second = Role::target) {
    roles[pair.source] = first;
    roles[pair.target] = second;
  }
  Series scan(std::size_t column) const {
    return scan_series(table, ends(), column, builder.monitor());
  }
  std::string_view name(std::size_t column) const {
    return column < table.heading.names.size() ? table.heading.names[column] : std::string_view();
  }
  /// The column's name in quotes, or else its number.
  std::string called(std::size_t column) const;

  /// The present roles with these changes, as a choice of a `Doubt`.
  ReadOptions with(std::initializer_list<std::pair<std::size_t, Role>> changes) const;
  /// The choices for the first two columns of numbers that have no role, once the ends have theirs.
  std::vector<ReadOptions> number_choices() const;
  /// For several columns that each may hold the time.
  [[noreturn]] void doubt_times(std::span<const std::size_t> columns) const;
};

/// Gives the ends their roles if the header's names state them. Otherwise it returns any pair that
/// the names suggest.
std::optional<Ends> take_named_ends(ListLayout& layout);
/// Finds the ends by their values, among the columns that have no role.
void take_ends_by_values(ListLayout& layout, std::optional<Ends> suggested = {});
/// Under a header, settles whether the ends alone name the nodes, and name nodes of one kind.
void settle_nodes(ListLayout& layout);
/// Gives the role `event` to a column of marks such as "+" and "-".
void take_events(ListLayout& layout);

void lay_out_by_names(ListLayout& layout);
void lay_out_by_values(ListLayout& layout);

}  // namespace transnn::files
