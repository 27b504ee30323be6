// Whether a table is a matrix, and where its labels stand.
#include <cmath>
#include <set>

#include "formats/layout/column_names.hpp"
#include "formats/layout/layout.hpp"

namespace transnn::files {
namespace {

std::optional<double> entry_of(std::string_view cell) {
  if (is_missing(cell) || is_one_of(cell, {"F", "FALSE", "False", "false"})) return 0;
  return cell == "T" || parse_logical(cell) ? 1 : parse_cell_number(cell, contains(cell, ","));
}

// Seven in eight suffice, so that a matrix with a faulty entry is refused as a matrix.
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

// What tells a square of numbers, from column `first` on, from a list of as many rows.
struct Square {
  bool large;  // No list has so many columns of numbers.
  bool unit = true;
  bool hollow = true;
  bool symmetric = true;
  bool fractional_ends = false;
  bool weights_last = true;

  Square(std::span<const Row> rows, std::size_t first, std::size_t size) : large(size > 4) {
    const auto entry = [&](std::size_t i, std::size_t j) {
      return entry_of(rows[i].at(first + j)).value_or(-1);
    };
    for (std::size_t i = 0; i < rows.size() && !large; ++i) {
      for (std::size_t j = 0; j < rows.size(); ++j) {
        const double value = entry(i, j);
        const bool whole = value == std::floor(value);
        unit = unit && value >= 0 && value <= 1;
        hollow = hollow && (i != j || value == 0);
        symmetric = symmetric && value == entry(j, i);
        fractional_ends = fractional_ends || (j == 1 && !whole);
        weights_last = weights_last && whole == (j + 1 < size);
      }
    }
    if (size == 2) unit = symmetric = false;
  }

  bool is_matrix() const {
    return large || fractional_ends || (!weights_last && (unit || (hollow && symmetric)));
  }
};

std::size_t widest(std::span<const Row> rows) {
  std::size_t width = 0;
  for (const Row& row : rows) width = std::max(width, row.cells.size());
  return width;
}

// Whether most of the rows' labels are among the columns'.
bool labels_agree(std::span<const std::string> columns, std::span<const Row> body) {
  const std::set<std::string_view> labels(columns.begin(), columns.end());
  std::set<std::string_view> known;
  for (std::size_t i = 0; i < body.size(); ++i) {
    const std::string_view label = body[i].at(0);
    if (labels.contains(label) || (i < columns.size() && is_renamed(columns[i], label))) {
      known.insert(label);
    }
  }
  return known.size() > 1 && 2 * known.size() > body.size() && !known.contains("");
}

// Labels above and beside the entries. `square`: there is a row for each column label.
bool is_framed(const Row& header, std::span<const std::string> labels, std::span<const Row> body,
               bool square) {
  const auto is_entry = [](const std::string& cell) {
    return entry_of(cell) > 0 && entry_of(cell) < 1;
  };
  if (std::ranges::any_of(labels, is_entry) ||
      ((!header.at(0).empty() || entry_of(labels[0])) && !never_repeats(body, 0)))
    return false;
  const bool cornered = labels.size() < header.cells.size();
  const bool agree = labels_agree(labels, body);
  if (!are_entries(body, 1)) return agree && square && header.at(0).empty() && !entry_of(labels[0]);
  const Square entries(body.first(std::min(body.size(), labels.size())), 1, labels.size());

  const auto is_unit = [](const Row& row) {
    return std::all_of(row.cells.begin() + 1, row.cells.end(),
                       [](const std::string& cell) { return entry_of(cell) <= 1; });
  };
  // An array has numbers for its labels, and for its corner too.
  if (cornered && !header.at(0).empty() && entry_of(header.at(0))) {
    return agree && square && labels.size() > 2 && std::ranges::all_of(body, is_unit);
  }
  // A data frame's list has numbered rows and columns too, and may be square by chance.
  const bool indexed = !cornered || header.at(0).empty() || are_placeholders(labels);
  const bool numbered = are_placeholders(labels) && (labels[0] != "1" || !cornered);
  if (agree && !numbered && (cornered || labels[0] == body[0].at(0))) return true;
  const bool named = !entry_of(body[0].at(0)) && !numbered;
  return square && indexed && (named || entries.is_matrix() || (agree && entries.hollow));
}

}  // namespace

std::optional<MatrixShape> find_matrix(const Rows& table, const ReadOptions& options) {
  const bool forced = options.format == "matrix";
  const std::vector<Row> sample = table.sample();
  std::size_t width = widest(sample);
  const auto is_title = [&](const Row& row) {
    if (row.cells.size() == 1 && parse_digits(row.at(0)) == width)
      return sample.size() > width && width > 2;
    return !entry_of(row.at(0)) && (row.cells.size() == 1 || row.width + 1 < sample.back().width);
  };
  const std::size_t titles = options.title_rows.value_or(
      static_cast<std::size_t>(std::ranges::find_if_not(sample, is_title) - sample.begin()));
  if (titles >= sample.size()) return forced ? std::optional(MatrixShape{}) : std::nullopt;
  const std::span<const Row> rows = std::span(sample).subspan(titles);
  const std::span<const Row> body = rows.subspan(1);
  const Row& top = rows[0];
  width = widest(rows);
  const auto is_short = [width](const Row& row) { return row.width < width; };
  if (!forced && (body.empty() || 2 * std::ranges::count_if(body, is_short) > std::ssize(body))) {
    return std::nullopt;
  }
  const std::size_t count = rows.size() > width + 1 ? npos : table.count() - titles;
  const auto shape = [&](std::span<const std::string> labels, bool row_labels) {
    return MatrixShape{titles,
                       labels.empty() ? width - (row_labels ? 1 : 0) : labels.size(),
                       {labels.begin(), labels.end()},
                       row_labels};
  };
  const bool cornerless = !top.at(0).empty() && top.cells.size() + 1 == width;
  const auto labels = std::span(top.cells).subspan(cornerless ? 0 : 1);
  const bool headed = options.header != false && !body.empty();
  const bool listed = !forced && (width <= 8 || count > width + 1) && is_list_header(top.cells);

  if (headed && labels.size() > 1 &&
      (options.bipartite == true
           ? forced
           : !listed && is_framed(top, labels, body, count == labels.size() + 1))) {
    return shape(labels, true);
  }
  const bool worded = !entry_of(top.at(0)) && !entry_of(top.cells.back());
  if (headed && !listed && count == width + 1 && are_entries(body, 0) &&
      (forced || ((worded || width > 4 || (width > 2 && are_placeholders(top.cells))) &&
                  Square(body, 0, width).is_matrix()))) {
    return shape(top.cells, false);
  }
  const bool row_labels = !body.empty() && !entry_of(body[0].at(0));
  if (options.header != true && count + 1 == width && are_entries(rows, 1) &&
      (forced || (never_repeats(rows, 0) && count > (row_labels ? 2 : 4)))) {
    return shape({}, true);
  }
  if (forced) {
    const bool header = options.header.value_or(!entry_of(top.cells.back()));
    return shape(!header ? labels.first(0) : row_labels ? labels : top.cells, row_labels);
  }
  if (options.header == true || count != width || width < 2 || !are_entries(rows, 0) || worded) {
    return std::nullopt;
  }
  const Square square(rows, 0, width);
  if (square.is_matrix()) return shape({}, false);
  if (!square.hollow || square.weights_last) return std::nullopt;
  throw Doubt("the table is ambiguous: so small a square may be a matrix, or a list of links",
              {{.format = "matrix"}, {.format = "edge-list"}});
}

}  // namespace transnn::files
