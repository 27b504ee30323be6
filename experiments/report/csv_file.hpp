#pragma once

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

namespace transnn::report {

/// Streams one of the program's own CSV files in constant memory. A row is split into cells only
/// when one is asked for, so skipping rows is cheap. Every member throws `InputError`, with the
/// file and row, for a damaged file.
class CsvFile {
 public:
  explicit CsvFile(const std::filesystem::path& path);

  std::size_t column(std::string_view name) const;
  /// Moves to the next row, and returns false at the end.
  bool next();
  /// Whether `next` has returned false.
  bool at_end() const { return at_end_; }
  /// NaN for an empty cell.
  double number(std::size_t column);
  std::string text(std::size_t column);
  /// Skips to the end, and checks that the file had this many rows below its header.
  void require_rows(std::size_t expected);
  [[noreturn]] void fail(std::string_view problem) const;

 private:
  bool refill();
  std::string_view cell(std::size_t column);

  std::filesystem::path path_;
  std::ifstream stream_;
  std::vector<char> buffer_;
  std::string_view unread_;
  std::string_view row_;
  std::size_t rows_ = 0;  // The header included.
  bool at_end_ = false;
  bool buffer_has_quote_ = false;
  bool quoted_ = false;
  std::vector<std::string> header_;
  std::vector<std::string> unquoted_;
  std::vector<std::string_view> cells_;
};

}  // namespace transnn::report
