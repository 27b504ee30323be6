#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace transnn::files {

/// The most bytes in one row of a table.
inline constexpr std::size_t max_row_bytes = std::size_t{8} << 20;
/// The most cells in one.
inline constexpr std::size_t max_row_cells = 200'000;

/// Whether a spreadsheet could run `text` as a formula, once any leading apostrophes are gone.
bool resembles_formula(std::string_view text);

/// `text` in quotes, with its own doubled.
std::string quoted_cell(std::string_view text);

/// Cuts text into rows of cells, as RFC 4180 does. The separator ' ' stands for any run of spaces
/// and tabs; there a lone '#' ends the row, and a Python dictionary is one cell.
class RowSplitter {
 public:
  enum class Outcome { complete, open_quote, too_long };

  /// With `python`, a tuple or a dictionary is one cell under any separator. With `as_written`, the
  /// apostrophe of `csv_cell` stays.
  explicit RowSplitter(char separator, bool python = false, bool as_written = false)
      : separator_(separator), python_(python), as_written_(as_written) {}

  /// Removes the first row of `text`. Its cells last until the next call.
  Outcome take(std::string_view& text);

  std::span<const std::string_view> cells() const { return cells_; }

  /// The line breaks inside the last row's quotes.
  std::size_t inner_lines() const { return inner_lines_; }

 private:
  bool is_padding(char c) const;
  bool ends_cell(char c) const;
  const char* take_plain(const char* at, const char* end);
  const char* take_quoted(const char* at, const char* end);
  void push(std::string_view cell);

  char separator_;
  bool python_;
  bool as_written_;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unescaped_;
  std::size_t inner_lines_ = 0;
};

}  // namespace transnn::files
