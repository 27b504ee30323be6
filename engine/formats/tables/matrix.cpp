#include "formats/tables/node_rows.hpp"

#include <set>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"

namespace transnn::files {
namespace {

using Labels = std::vector<std::string>;

// Gives the rows and the columns of a square matrix the same labels. `lines` are those of the rows.
void match_labels(Labels& rows, Labels& columns, std::span<const std::size_t> lines,
                  const NetworkBuilder& builder) {
  const std::set<std::string> in_rows(rows.begin(), rows.end());
  const std::set<std::string> in_columns(columns.begin(), columns.end());
  const auto has_column = [&](const std::string& row) { return in_columns.contains(row); };
  std::vector<Remedy> remedies;
  if (std::ranges::none_of(rows, has_column)) {
    remedies.push_back(
        {{{"network.format", R"("matrix")"}, {"network.bipartite", "true"}},
         "if it is a two-mode matrix, whose rows and columns are two kinds of node"});
  }
  if (rows.size() != columns.size()) {
    builder.refuse(rows.size() > columns.size() ? lines[columns.size()] : 0,
                   fmt::format("the matrix has {} but {}, and must be square",
                               counted(columns.size(), "column"), counted(rows.size(), "row")),
                   remedies);
  }
  // Numbers on both sides are labels, even where they merely count.
  const bool numbers = parse_digits(rows[0]) && parse_digits(columns[0]);
  if (in_rows == in_columns) return;
  if ((!numbers && are_placeholders(columns)) || std::ranges::equal(columns, rows, is_renamed)) {
    columns = rows;
  } else if (!numbers && are_placeholders(rows) && in_columns.size() == rows.size()) {
    rows = columns;
  } else {
    const auto odd = std::ranges::find_if_not(rows, has_column);
    builder.refuse(
        lines[static_cast<std::size_t>(odd - rows.begin())],
        fmt::format(
            "the row {} has no column of that name; rows and columns must have the same labels",
            excerpt(*odd)),
        remedies);
  }
}

// The label of each row and of each column.
std::pair<Labels, Labels> find_labels(Rows body, const MatrixShape& shape,
                                      const NetworkBuilder& builder) {
  const bool two_modes = builder.options().bipartite == true;
  Labels rows;
  Labels columns = shape.column_labels;
  while (columns.size() < shape.size) columns.push_back(std::to_string(columns.size()));
  std::vector<std::size_t> lines;
  std::set<std::string> seen;
  while (body.next()) {
    const bool by_column = rows.size() < columns.size() && !two_modes;
    rows.push_back(shape.row_labels ? std::string(body.at(0))
                   : by_column      ? columns[rows.size()]
                                    : std::to_string(rows.size()));
    lines.push_back(body.line());
    if (!seen.insert(rows.back()).second) {
      body.refuse(fmt::format("two rows are labelled {}; rename one", excerpt(rows.back())));
    }
  }
  if (shape.column_labels.empty() && rows.size() == columns.size() && !two_modes) columns = rows;
  if (!two_modes) {
    match_labels(rows, columns, lines, builder);
  } else if (std::ranges::any_of(columns,
                                 [&](const std::string& label) { return seen.contains(label); })) {
    for (std::string& label : rows) label.insert(0, "L");
    for (std::string& label : columns) label.insert(0, "R");
  }
  return {rows, columns};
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

  for (std::size_t i = 0; rows.next(); ++i) {
    builder.monitor().poll();
    if (rows.width() < first + shape.size || rows.cells().size() > first + shape.size) {
      rows.refuse_width(first + shape.size, "give every row of the matrix a cell for each node");
    }
    const Node source = builder.node(row_labels[i], rows.line());
    for (std::size_t j = 0; j < shape.size; ++j) {
      const std::string_view cell = rows.at(first + j);
      if (cell == "0" || (source == targets[j] && is_missing(cell))) continue;

      const double weight = cell.empty() ? 0 : read_entry(rows, first + j, builder);
      if (weight != 0) builder.add_link({source, targets[j], weight}, rows.line());
    }
  }
}

}  // namespace transnn::files
