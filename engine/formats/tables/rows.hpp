#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "text/numbers.hpp"
#include "text/row_splitter.hpp"
#include "transnn/error.hpp"
#include "transnn/network_file.hpp"

namespace transnn::files {

/// Removes the first entry of NetworkX's `dictionary`, such as {'weight': 0.5, 'time':
/// np.int64(7)}, or of what is left of one. The key and the value come without quotes, and the
/// value without the name of its type. None at the end.
std::optional<std::pair<std::string_view, std::string_view>> take_entry(
    std::string_view& dictionary);

std::optional<std::string_view> find_entry(std::string_view dictionary, std::string_view key);

/// How a table is written.
struct Dialect {
  char separator = ',';  ///< As in `RowSplitter`.
  bool decimal_comma = false;
  char label_mark = 0;      ///< '#' or '%', if before a word it begins a label and not a comment.
  bool as_written = false;  ///< As in `RowSplitter`.
  bool python = false;      ///< As in `RowSplitter`.
  char decimal_mark = 0;    ///< Where `network.decimal` gives it.

  std::optional<double> number(std::string_view cell) const {
    if (const auto whole = parse_digits(cell)) return static_cast<double>(*whole);
    return decimal_mark != 0 ? parse_marked_number(cell, decimal_mark)
                             : parse_cell_number(cell, decimal_comma);
  }
};

/// A row that outlives its reader.
struct Row {
  std::vector<std::string> cells{};  ///< Without the empty ones at the end.
  std::size_t width = 0;             ///< With them.
  std::size_t line = 0;

  std::string_view at(std::size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
};

/// Walks through a table, past empty rows and comments. A copy goes on from the same place.
class Rows {
 public:
  /// Receives a comment's line, mark included, and its number.
  using CommentHandler = std::function<void(std::string_view, std::size_t)>;

  Rows(std::string_view text, std::string_view name, Dialect dialect)
      : rest_(text),
        name_(name),
        dialect_(dialect),
        splitter_(dialect.separator, dialect.python, dialect.as_written) {}

  /// Moves to the next row; false at the end. Throws `InputError`.
  bool next(const CommentHandler& on_comment = {});
  void skip(std::size_t rows, const CommentHandler& on_comment = {});

  /// The next few hundred rows, fewer if they are long, without moving.
  std::vector<Row> sample() const;
  /// How many rows are left, without moving.
  std::size_t count() const;

  /// As in `Row`.
  std::span<const std::string_view> cells() const { return splitter_.cells().first(filled_); }
  std::string_view at(std::size_t column) const {
    return column < filled_ ? splitter_.cells()[column] : std::string_view();
  }
  std::size_t width() const { return splitter_.cells().size(); }
  std::size_t line() const { return line_; }

  std::string_view rest() const { return rest_; }
  std::string_view name() const { return name_; }
  const Dialect& dialect() const { return dialect_; }

  /// The number in a cell of this row. Throws `InputError`, calling it `what`, if there is none.
  double number(std::size_t column, std::string_view what) const {
    const std::optional<double> value = dialect_.number(at(column));
    return value ? *value : refuse_number(at(column), column, what);
  }
  [[noreturn]] double refuse_number(std::string_view cell, std::size_t column,
                                    std::string_view what) const;
  /// Throws `InputError` for this row.
  [[noreturn]] void refuse(std::string_view problem, std::vector<Remedy> remedies = {}) const;
  /// The same, for a row that should have had `expected` cells.
  [[noreturn]] void refuse_width(std::size_t expected, std::string_view remedy) const;

 private:
  bool at_comment() const;

  std::string_view rest_;
  std::string_view name_;
  Dialect dialect_;
  RowSplitter splitter_;
  std::size_t filled_ = 0;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
};

/// Whether a row names the columns that a reader looks for.
using HeaderTest = bool (*)(std::span<const std::string>);

/// The most rows that may stand above a header.
inline constexpr std::size_t max_title_rows = 50;

/// Works out the dialect of `text`, as far as a `network`'s options leave it open.
Rows open_table(std::string_view text, std::string_view name, HeaderTest is_header,
                const ReadOptions* network = nullptr);

/// "comma", "semicolon", "tab", "bar" or "space".
std::string separator_name(char separator);

/// Whether a cell is one of the usual marks of a missing value, such as "NA" or "#DIV/0!".
bool is_missing(std::string_view cell);

/// The notice that the first `count` of `rows` were taken for titles.
std::string titles_notice(std::span<const Row> rows, std::size_t count);

}  // namespace transnn::files
