#include "formats/tables/matrix.hpp"

#include <unordered_set>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"

namespace transnn::files {
namespace {

// The label of each row and of each column.
std::pair<std::vector<std::string>, std::vector<std::string>> find_labels(Rows rows,
                                                                          const MatrixShape& shape,
                                                                          NetworkBuilder& builder) {
  const std::size_t header_line = rows.line();
  std::vector<std::string> of_rows;
  std::vector<std::size_t> lines;
  std::unordered_set<std::string> seen;
  while (rows.next()) {
    if (of_rows.size() == shape.size) {
      rows.refuse(fmt::format("the matrix has {} but more rows; it must be square",
                              counted(shape.size, "column")));
    }
    const std::size_t place = of_rows.size();
    of_rows.push_back(shape.row_labels                     ? std::string(rows.at(0))
                      : place < shape.column_labels.size() ? shape.column_labels[place]
                                                           : std::to_string(place));
    lines.push_back(rows.line());
    if (!seen.insert(of_rows.back()).second) {
      rows.refuse(fmt::format("two rows are labelled {}; rename one", excerpt(of_rows.back())));
    }
  }
  if (of_rows.size() < shape.size) {
    builder.refuse(0, fmt::format("the matrix has {} but {}; it must be square, so check that the "
                                  "file is whole",
                                  counted(shape.size, "column"), counted(of_rows.size(), "row")));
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
  builder.refuse(lines[odd],
                 fmt::format("the row {} has no column of that name on line {}{}; rows and columns "
                             "must have the same labels",
                             excerpt(of_rows[odd]), header_line,
                             spare.empty() ? "" : ", where " + excerpts(spare, 3) + " has no row"));
}

double read_entry(const Rows& rows, std::size_t column, NetworkBuilder& builder) {
  const std::string_view cell = rows.at(column);
  if (builder.current() && !is_digit(cell[0])) {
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
  if (shape.titles > 0) builder.notice(titles_notice(rows.sample(), shape.titles));
  rows.skip(shape.titles + (shape.column_labels.empty() ? 0 : 1));
  const auto [row_labels, column_labels] = find_labels(rows, shape, builder);
  if (!shape.row_labels && shape.column_labels.empty()) {
    builder.notice(
        R"(the table is read as a matrix with no labels, so its nodes are numbered from )"
        R"(0; network.format = "edge-list" reads it as a list)");
  }
  builder.set_matrix(false);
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
