#include "formats/tables/matrix.hpp"

#include <unordered_set>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"

namespace transnn::files {
namespace {

[[noreturn]] void refuse_labels(const std::string& problem, std::size_t line,
                                const MatrixShape& shape, std::span<const std::string> of_rows,
                                const NetworkBuilder& builder) {
  std::vector<Remedy> remedies;
  const std::unordered_set<std::string_view> columns(shape.column_labels.begin(),
                                                     shape.column_labels.end());
  if (shape.row_labels && !columns.empty() &&
      std::ranges::none_of(of_rows,
                           [&](const std::string& row) { return columns.contains(row); })) {
    remedies.push_back(
        {{{"network.format", R"("matrix")"}, {"network.bipartite", "true"}},
         "if it is a two-mode matrix, whose rows and columns are two kinds of node"});
  }
  builder.refuse(line, problem, std::move(remedies));
}

// Where a row and a column have one label, all get the first letter of their side.
std::pair<std::vector<std::string>, std::vector<std::string>> two_mode_labels(
    std::vector<std::string> of_rows, const MatrixShape& shape,
    const std::unordered_set<std::string>& row_set) {
  std::vector<std::string> of_columns = shape.column_labels;
  while (of_columns.size() < shape.size) of_columns.push_back(std::to_string(of_columns.size()));
  if (std::ranges::any_of(of_columns,
                          [&](const std::string& label) { return row_set.contains(label); })) {
    for (std::string& label : of_rows) label.insert(0, "L");
    for (std::string& label : of_columns) label.insert(0, "R");
  }
  return {std::move(of_rows), std::move(of_columns)};
}

// The label of each row and of each column.
std::pair<std::vector<std::string>, std::vector<std::string>> find_labels(Rows rows,
                                                                          const MatrixShape& shape,
                                                                          NetworkBuilder& builder) {
  std::vector<std::string> of_rows;
  std::vector<std::size_t> lines;
  std::unordered_set<std::string> seen;
  const bool two_modes = builder.options().bipartite == true;
  while (rows.next()) {
    const std::size_t place = of_rows.size();
    of_rows.push_back(shape.row_labels ? std::string(rows.at(0))
                      : place < shape.column_labels.size() && !two_modes
                          ? shape.column_labels[place]
                          : std::to_string(place));
    lines.push_back(rows.line());
    if (!seen.insert(of_rows.back()).second) {
      rows.refuse(fmt::format("two rows are labelled {}; rename one", excerpt(of_rows.back())));
    }
  }
  if (two_modes) return two_mode_labels(std::move(of_rows), shape, seen);
  if (of_rows.size() != shape.size) {
    refuse_labels(fmt::format("the matrix has {} but {}, and must be square",
                              counted(shape.size, "column"), counted(of_rows.size(), "row")),
                  of_rows.size() > shape.size ? lines[shape.size] : 0, shape, of_rows, builder);
  }
  const std::vector<std::string>& of_columns = shape.column_labels;
  const std::unordered_set<std::string> column_set(of_columns.begin(), of_columns.end());
  if (column_set == seen && of_columns.size() == shape.size) return {of_rows, of_columns};
  if (of_columns.empty() || are_placeholders(of_columns) ||
      std::equal(of_columns.begin(), of_columns.end(), of_rows.begin(), of_rows.end(),
                 is_renamed)) {
    return {of_rows, of_rows};
  }
  if (are_placeholders(of_rows) && column_set.size() == shape.size) return {of_columns, of_columns};
  std::size_t odd = 0;
  while (odd + 1 < of_rows.size() && column_set.contains(of_rows[odd])) ++odd;
  std::vector<std::string> spare = of_columns;
  std::erase_if(spare, [&seen](const std::string& label) { return seen.contains(label); });
  refuse_labels(
      fmt::format(
          "the row {} has no column of that name{}; rows and columns must have the same labels",
          excerpt(of_rows[odd]),
          spare.empty() ? "" : ", and " + excerpts(spare, 3) + " has no row"),
      lines[odd], shape, of_rows, builder);
}

double read_entry(const Rows& rows, std::size_t column, NetworkBuilder& builder) {
  const std::string_view cell = rows.at(column);
  if (!is_digit(cell[0])) {
    if (const std::optional<bool> truth = parse_logical(cell)) return *truth ? 1 : 0;
    if (is_one_of(cell, {"T", "yes", "Yes"})) return 1;
    if (is_one_of(cell, {"F", "no", "No"})) return 0;
    if (is_not_available(cell)) {
      builder.add_no_link(rows.line());
      return 0;
    }
  }
  return rows.number(column, "entry");
}

}  // namespace

bool is_renamed(std::string_view column, std::string_view row) {
  if (column.starts_with('X') && column.size() == row.size() + 1) column.remove_prefix(1);
  return std::equal(column.begin(), column.end(), row.begin(), row.end(), [](char a, char b) {
    return lower({&a, 1}) == lower({&b, 1}) || (a == '.' && !is_letter(b) && !is_digit(b));
  });
}

void read_matrix(Rows rows, const MatrixShape& shape, NetworkBuilder& builder) {
  builder.reading().format = "matrix";
  if (shape.size == 0) builder.refuse(0, "the matrix has no entries");
  if (shape.titles > 0 && !builder.options().title_rows)
    builder.notice(titles_notice(rows.sample(), shape.titles));
  rows.skip(shape.titles + (shape.column_labels.empty() ? 0 : 1));
  const auto [row_labels, column_labels] = find_labels(rows, shape, builder);
  if (!shape.row_labels && shape.column_labels.empty() && builder.options().format.empty()) {
    builder.notice(
        R"(the table is read as a matrix with no labels, so its nodes are numbered from )"
        R"(0; network.format = "edge-list" reads it as a list)");
  }
  if (builder.options().bipartite == true) {
    builder.set_direction(Way::both, "the matrix has two modes");
  } else {
    builder.set_matrix(false);
  }
  builder.set_weighted(true);
  std::vector<Node> targets;
  for (const std::string& label : column_labels)
    targets.push_back(builder.node(label, rows.line()));
  const std::size_t first = shape.row_labels ? 1 : 0;
  std::size_t blanks = 0;
  for (std::size_t i = 0; rows.next(); ++i) {
    builder.monitor().poll();
    if (rows.width() < first + shape.size || rows.cells().size() > first + shape.size) {
      rows.refuse_width(first + shape.size, "give every row of the matrix a cell for each node");
    }
    const Node source = builder.node(row_labels[i], rows.line());
    for (std::size_t j = 0; j < shape.size; ++j) {
      const std::string_view cell = rows.at(first + j);
      if (cell == "0" || (source == targets[j] && is_missing(cell))) continue;
      if (cell.empty()) ++blanks;
      const double weight = cell.empty() ? 0 : read_entry(rows, first + j, builder);
      if (weight != 0) builder.add_link({source, targets[j], weight}, rows.line());
    }
  }
  if (blanks > 0) builder.notice(fmt::format("read {} as no link", counted(blanks, "empty cell")));
}

}  // namespace transnn::files
