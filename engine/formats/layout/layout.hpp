#pragma once

#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/layout/values.hpp"
#include "formats/tables/node_rows.hpp"

// A table does not say what it is. A reading stands on a key, a signature, the names in a header or
// a plain test on the values. Where those leave it open, the code here throws a `Doubt`.
namespace transnn::files {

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
