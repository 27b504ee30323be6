#include <cmath>
#include <unordered_set>

#include "formats/column_names.hpp"
#include "formats/layout.hpp"
#include "formats/readers.hpp"
#include "text/messages.hpp"

namespace transnn::files {
namespace {

struct MatrixShape {
  std::size_t titles = 0;
  std::size_t size = 0;
  std::vector<std::string> column_labels{};
  bool row_labels = false;
};

std::optional<double> entry_of(std::string_view cell) {
  return is_missing(cell) ? 0 : parse_cell_number(cell, contains(cell, ","));
}

// Nine in ten suffice, so that a matrix with a faulty entry is refused as a matrix.
bool are_entries(std::span<const Row> rows, std::size_t first) {
  std::size_t cells = 0;
  std::size_t faults = 0;
  for (const Row& row : rows) {
    for (std::size_t column = first; column < row.cells.size(); ++column, ++cells) {
      if (!entry_of(row.at(column))) ++faults;
    }
  }
  return 8 * faults <= cells;
}

std::size_t widest(std::span<const Row> rows) {
  std::size_t width = 0;
  for (const Row& row : rows) width = std::max(width, row.cells.size());
  return width;
}

// The header and the first column have the same labels, with or without a corner cell.
std::optional<MatrixShape> labelled_shape(std::span<const Row> rows, const Rows& table) {
  const Row& header = rows[0];
  const std::span<const Row> body = rows.subspan(1);
  const auto is_probability = [](const std::string& cell) {
    const double value = entry_of(cell).value_or(0);
    return value > 0 && value < 1;
  };
  if (body.empty() || !are_entries(body, 1) ||
      std::any_of(header.cells.begin(), header.cells.end(), is_probability))
    return std::nullopt;
  const bool blank_corner = header.at(0).empty();
  const bool cornerless = !blank_corner && widest(body) == header.cells.size() + 1;
  MatrixShape shape{
      .column_labels = {header.cells.begin() + (cornerless ? 0 : 1), header.cells.end()},
      .row_labels = true};
  shape.size = shape.column_labels.size();
  const std::unordered_set<std::string_view> labels(shape.column_labels.begin(),
                                                    shape.column_labels.end());
  std::unordered_set<std::string_view> seen;
  std::size_t known = 0;
  for (const Row& row : body) {
    if (!seen.insert(row.at(0)).second && !blank_corner) return std::nullopt;
    known += labels.count(row.at(0));
  }
  const bool numbered = entry_of(header.at(0)) && !blank_corner && !cornerless;
  if (numbered || shape.size < 2) return std::nullopt;
  if (known == body.size() && (known >= shape.size || shape.size > 3)) {
    // With rows missing, a few labels that match may be a list's by chance.
    return blank_corner || cornerless || known >= shape.size || known > 3 ? std::optional(shape)
                                                                          : std::nullopt;
  }
  if (!blank_corner && !cornerless) return std::nullopt;
  // An empty diagonal also leaves the corner of a matrix with no labels blank.
  const auto has_blank_diagonal = [&] {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!rows[i].at(i).empty()) return false;
    }
    return are_entries(rows, 0);
  };
  if (has_blank_diagonal()) return std::nullopt;
  // Labels that differ are an error of the matrix, unless a data frame's list is as likely.
  const bool list_like = shape.size <= 4 && parse_digits(body[0].at(0));
  const bool square = body.size() <= shape.size && table.count() == shape.size + 1;
  if (cornerless) return square && !list_like ? std::optional(shape) : std::nullopt;
  return !list_like || (square && !are_placeholders(shape.column_labels)) ? std::optional(shape)
                                                                          : std::nullopt;
}

// Up to four columns of numbers are as likely a list, unless they could not name nodes.
bool is_small_matrix(std::span<const Row> body) {
  bool probabilities = true;
  bool empty_diagonal = true;
  bool ends_and_weight = true;
  for (std::size_t i = 0; i < body.size(); ++i) {
    for (std::size_t j = 0; j < body.size(); ++j) {
      const double value = entry_of(body[i].at(j)).value_or(-1);
      if (j == 1 && value != std::floor(value)) return true;
      ends_and_weight = ends_and_weight && (value == std::floor(value)) == (j + 1 < body.size());
      probabilities = probabilities && value >= 0 && value <= 1;
      empty_diagonal = empty_diagonal && (i != j || value == 0);
    }
  }
  return (probabilities || empty_diagonal) && !ends_and_weight && body.size() > 2;
}

std::optional<MatrixShape> find_shape(Rows table, bool forced, NetworkBuilder& builder) {
  const std::vector<Row> sample = table.sample();
  for (std::size_t i = 0; i < std::min(sample.size(), max_title_rows) && !forced; ++i) {
    if (is_list_header(sample[i].cells)) return std::nullopt;
  }
  std::size_t titles = 0;
  const auto is_title = [&](const Row& row) {
    const bool worded = !entry_of(row.at(0)) && !entry_of(row.cells.back());
    return worded && (row.cells.size() == 1 || row.width + 1 < sample.back().width);
  };
  while (titles + 1 < sample.size() && is_title(sample[titles]) &&
         sample[titles].cells.size() < widest(sample)) {
    ++titles;
  }
  if (sample.empty()) return std::nullopt;
  table.skip(titles);
  const std::span<const Row> rows = std::span(sample).subspan(titles);
  std::optional<MatrixShape> shape = labelled_shape(rows, table);
  const std::size_t width = widest(rows);
  if (!shape && (forced || rows.size() <= width + 1)) {
    const std::size_t count = table.count();
    const std::span<const Row> body = rows.subspan(1);
    const bool worded = !entry_of(rows[0].at(0));
    if (count == width + 1 && are_entries(body, 0) && (forced || worded || width > 4)) {
      const bool named = width <= 8 && find_ends(rows[0].cells) &&
                         (find_time(rows[0].cells) || find_weight(rows[0].cells));
      if (forced || (!named && (width > 4 || is_small_matrix(body)))) {
        shape = MatrixShape{.size = width, .column_labels = rows[0].cells};
      }
    } else if ((worded || (count > 4 && counts_rows(rows))) && count + 1 == width &&
               are_entries(rows, 1) && (forced || count > 2)) {
      shape = MatrixShape{.size = count, .row_labels = true};
    } else if (forced || (count == width && are_entries(rows, 0))) {
      if (forced || width > 4 || is_small_matrix(rows)) {
        shape = MatrixShape{.size = width};
      } else if (width > 2) {
        builder.notice(R"(the table is square but is read as a list; if it is a matrix, set )"
                       R"(network.format = "matrix")");
      }
    }
  }
  if (shape) shape->titles = titles;
  if (shape && titles > 0) builder.notice(titles_notice(sample, titles));
  return shape;
}

// R puts an X before a column name that begins with a digit, and a dot for other characters. A
// header may also be in another letter case.
bool is_renamed(std::string_view column, std::string_view row) {
  if (column.starts_with('X') && column.size() == row.size() + 1) column.remove_prefix(1);
  return std::equal(column.begin(), column.end(), row.begin(), row.end(), [](char a, char b) {
    return lower({&a, 1}) == lower({&b, 1}) || (a == '.' && !is_letter(b) && !is_digit(b));
  });
}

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
  builder.refuse(lines[odd], fmt::format("the row {} has no column of that name on line {}; rows "
                                         "and columns must have the same labels",
                                         excerpt(of_rows[odd]), header_line));
}

}  // namespace

bool read_matrix(Rows rows, bool forced, NetworkBuilder& builder) {
  const std::optional<MatrixShape> shape = find_shape(rows, forced, builder);
  if (!shape) return false;
  rows.skip(shape->titles + (shape->column_labels.empty() ? 0 : 1));
  const auto [row_labels, column_labels] = find_labels(rows, *shape, builder);
  if (!shape->row_labels && shape->column_labels.empty()) {
    builder.notice(
        R"(the table is read as a matrix with no labels, so its nodes are numbered from )"
        R"(0; network.format = "edge-list" reads it as a list)");
  }
  builder.set_matrix(false);
  builder.set_weighted(true);
  std::vector<Node> targets;
  for (const std::string& label : column_labels)
    targets.push_back(builder.node(label, rows.line()));
  const std::size_t first = shape->row_labels ? 1 : 0;
  std::size_t blanks = 0;
  for (std::size_t i = 0; rows.next(); ++i) {
    builder.monitor().poll();
    if (rows.width() < first + shape->size || rows.cells().size() > first + shape->size) {
      rows.refuse_width(first + shape->size, "give every row of the matrix a cell for each node");
    }
    const Node source = builder.node(row_labels[i], rows.line());
    for (std::size_t j = 0; j < shape->size; ++j) {
      const std::string_view cell = rows.at(first + j);
      if (cell == "0" || (source == targets[j] && is_missing(cell))) continue;
      if (cell.empty()) ++blanks;
      const double weight = cell.empty() ? 0 : rows.number(first + j, "entry");
      if (weight != 0) builder.add_link({source, targets[j], weight}, rows.line());
    }
  }
  if (blanks > 0) builder.notice(fmt::format("read {} as no link", counted(blanks, "empty cell")));
  return true;
}

}  // namespace transnn::files
