// Whether a table has the shape of a matrix, and what speaks for its being one.
#include <cmath>
#include <unordered_set>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/layout/heading.hpp"
#include "formats/tables/matrix.hpp"

namespace transnn::files {
namespace {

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

// What the entries from column `first` on have that a matrix often has, and a list seldom.
std::vector<std::string> signs_of_matrix(std::span<const Row> body, std::size_t first,
                                         std::size_t size) {
  const auto entry = [&](std::size_t i, std::size_t j) {
    return entry_of(body[i].at(first + j)).value_or(-1);
  };
  const std::size_t rows = std::min(body.size(), size);
  bool symmetric = true;
  bool empty_diagonal = true;
  bool probabilities = true;
  std::size_t zeros = 0;
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < rows; ++j) {
      const double value = entry(i, j);
      symmetric = symmetric && value == entry(j, i);
      empty_diagonal = empty_diagonal && (i != j || value == 0);
      probabilities = probabilities && value >= 0 && value <= 1;
      if (value == 0) ++zeros;
    }
  }
  std::vector<std::string> signs;
  if (symmetric) signs.emplace_back("it is symmetric");
  if (empty_diagonal) signs.emplace_back("its diagonal is zero");
  if (probabilities) signs.emplace_back("its entries lie between 0 and 1");
  if (5 * zeros >= 2 * rows * rows) signs.emplace_back("many entries are zero");
  if (size > 8) signs.emplace_back("it is wider than a list");
  return signs;
}

// A header over rows that begin with labels. The two sets of labels need not agree: R may have
// named the columns V1, V2, ..., or one may be mistyped.
std::optional<MatrixShape> cornered_shape(std::span<const Row> rows, const Rows& table) {
  const std::span<const Row> body = rows.subspan(1);
  Row header = rows[0];
  if (widest(body) == header.cells.size() + 1) header.cells.emplace(header.cells.begin());
  if (header.cells.size() < 4 || body.size() < 2 || !are_entries(body, 1)) return std::nullopt;
  MatrixShape shape{.size = header.cells.size() - 1,
                    .column_labels = {header.cells.begin() + 1, header.cells.end()},
                    .row_labels = true};
  const std::unordered_set<std::string_view> labels(header.cells.begin() + 1, header.cells.end());
  std::unordered_set<std::string_view> seen;
  std::size_t known = 0;
  for (std::size_t i = 0; i < body.size(); ++i) {
    if (!seen.insert(body[i].at(0)).second) return std::nullopt;
    if (labels.contains(body[i].at(0)) || is_renamed(header.at(i + 1), body[i].at(0))) ++known;
  }
  const auto all_entries = [&](const auto& test) {
    return std::all_of(body.begin(), body.end(), [&](const Row& row) {
      return std::all_of(row.cells.begin() + 1, row.cells.end(),
                         [&](const std::string& cell) { return test(entry_of(cell).value_or(0)); });
    });
  };
  const bool square = body.size() <= shape.size && table.count() == shape.size + 1;
  if (header.at(0).empty()) {
    return square && are_placeholders(shape.column_labels) ? std::optional(shape) : std::nullopt;
  }
  if (entry_of(header.at(0))) {
    // An array can only have numbers for labels, and for its corner too.
    const auto is_whole = [](const std::string& label) {
      const double value = entry_of(label).value_or(0);
      return value == std::floor(value);
    };
    const bool framed = std::ranges::all_of(shape.column_labels, is_whole) &&
                        known == body.size() && labels.size() == shape.size &&
                        entry_of(header.at(0)) == 0 &&
                        all_entries([](double value) { return value >= 0 && value <= 1; });
    return framed ? std::optional(shape) : std::nullopt;
  }
  if (known > 1 && 2 * known >= body.size()) return shape;
  if (find_time(header.cells) || find_weight(header.cells)) return std::nullopt;
  // Columns of nothing but 0 and 1 name no nodes, even if the table is not square.
  const bool binary = all_entries([](double value) { return value == 0 || value == 1; });
  return binary || (square && are_placeholders(shape.column_labels)) ? std::optional(shape)
                                                                     : std::nullopt;
}

// Rows that repeat a header's words under a blank corner are a matrix's, whatever they hold.
std::optional<MatrixShape> framed_shape(std::span<const Row> rows) {
  const std::vector<std::string>& header = rows[0].cells;
  const auto label = [](const Row& row) { return row.at(0); };
  if (header.size() < 3 || !header[0].empty() || entry_of(header[1]) ||
      !std::ranges::equal(header, rows, {}, {}, label)) {
    return std::nullopt;
  }
  return MatrixShape{.size = header.size() - 1,
                     .column_labels = {header.begin() + 1, header.end()},
                     .row_labels = true};
}

// With labels on one side at most.
void survey_plain(std::span<const Row> rows, const Rows& table, bool forced, MatrixSurvey& survey) {
  const std::size_t width = widest(rows);
  if (!forced && rows.size() > width + 1) return;
  const std::size_t count = table.count();
  const std::span<const Row> body = rows.subspan(1);
  const bool worded = !entry_of(rows[0].at(0));
  const bool counted = table.dialect().current && width > 2 && are_placeholders(rows[0].cells);
  if (count == width + 1 && are_entries(body, 0) && (forced || worded || counted || width > 4)) {
    const bool named = width <= 8 && find_ends(rows[0].cells) &&
                       (find_time(rows[0].cells) || find_weight(rows[0].cells));
    if (forced || (!named && (width > 4 || is_small_matrix(body)))) {
      survey.shape = MatrixShape{.size = width, .column_labels = rows[0].cells};
    }
  } else if ((worded || (count > 4 && counts_rows(rows))) && count + 1 == width &&
             are_entries(rows, 1) && (forced || count > 2)) {
    survey.shape = MatrixShape{.size = count, .row_labels = true};
  } else if (forced || (count == width && are_entries(rows, 0))) {
    if (forced || width > 4 || is_small_matrix(rows)) {
      survey.shape = MatrixShape{.size = width};
    } else {
      survey.small_square = width > 2;
      if (width > 1) survey.square = MatrixShape{.size = width};
    }
  }
}

}  // namespace

MatrixSurvey survey_matrix(Rows table, bool forced, std::optional<bool> header) {
  const std::vector<Row> written = table.sample();
  const std::vector<Row> sample = with_plain_values(written, table.dialect());
  for (std::size_t i = 0; i < std::min(sample.size(), max_title_rows) && !forced; ++i) {
    if (is_list_header(sample[i].cells)) return {};
  }
  std::size_t titles = 0;
  const std::size_t width = widest(sample);
  const auto is_title = [&](const Row& row) {
    const bool worded = !entry_of(row.at(0)) && !entry_of(row.cells.back());
    return worded && (row.cells.size() == 1 || row.width + 1 < sample.back().width);
  };
  while (titles + 1 < sample.size() && is_title(sample[titles]) &&
         sample[titles].cells.size() < width) {
    ++titles;
  }
  const bool current = table.dialect().current;
  const bool sized = titles + 1 < sample.size() && sample[titles].cells.size() == 1 && width > 2 &&
                     parse_digits(sample[titles].at(0)) == width;
  if (current && sized && table.count() == titles + 1 + width) ++titles;
  // A hub's row over its leaves' has the labels of a matrix, but no entries.
  const auto is_lone = [](const Row& row) { return row.width == 1; };
  if (sample.empty() ||
      (!forced && sample.size() > 1 && std::all_of(sample.begin() + 1, sample.end(), is_lone)))
    return {};
  table.skip(titles);
  const std::span<const Row> rows = std::span(sample).subspan(titles);
  MatrixSurvey survey;
  const bool headed = header.value_or(true);
  if (headed) survey.shape = labelled_shape(rows, table);
  if (headed && current && !survey.shape) survey.shape = framed_shape(rows);
  survey.labels_agree = survey.shape.has_value();
  if (headed && current && !survey.shape) survey.shape = cornered_shape(rows, table);
  if (!survey.shape) survey_plain(rows, table, forced, survey);
  if (std::optional<MatrixShape>& shape = survey.shape ? survey.shape : survey.square) {
    shape->titles = titles;
    const std::size_t cells = shape->size + (shape->row_labels ? 1 : 0);
    survey.ragged = std::ranges::count_if(rows, [cells](const Row& row) {
                      return row.width < cells;
                    }) > (shape->row_labels ? 2 : 1);
    std::vector<std::string>& labels = shape->column_labels;
    const std::vector<std::string>& names = written[titles].cells;
    std::copy(names.end() - std::ssize(labels), names.end(), labels.begin());
    survey.signs = signs_of_matrix(rows.subspan(labels.empty() ? 0 : 1), shape->row_labels ? 1 : 0,
                                   shape->size);
  }
  return survey;
}

}  // namespace transnn::files
