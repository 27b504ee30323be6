#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace transnn {

/// The most bytes that a text file may hold, after decompression.
inline constexpr std::size_t max_text_bytes = std::size_t{16} << 30;

/// A file's content as valid UTF-8, with no byte-order mark and every line ending in "\n" alone.
struct Text {
  std::string content{};
  /// What the file was in: such as "UTF-8", "UTF-16LE" or "windows-1252".
  std::string encoding{};
  bool gzipped = false;
  /// What else the text was packed in, such as "xz", "zip" or "xlsx". A sheet becomes CSV.
  std::string container{};
  /// The file of the archive, or the sheet of the workbook, that was read.
  std::string member{};
  /// The files or sheets that were not.
  std::vector<std::string> other_members{};
  /// What is left of `ReadOptions::member` to choose among the graphs in the text.
  std::string graph{};
};

/// Reads a file or a pipe, which may be compressed, or an archive or a workbook with one table in
/// it. It is in UTF-8 unless a byte-order mark or XML's declaration names another encoding. Throws
/// `InputError`, naming the cause, for a file that is missing, truncated, not text or longer than
/// `max_bytes`.
Text read_text(const std::filesystem::path& path, std::size_t max_bytes = max_text_bytes);

/// The same for a file's bytes. `name` stands for the file in messages.
Text decode_text(std::string bytes, std::string_view name, std::size_t max_bytes = max_text_bytes);

/// `text` as a CSV cell, quoted where needed. What a spreadsheet would run as a formula ("=1+1",
/// but not "-3") gets a leading apostrophe.
std::string csv_cell(std::string_view text);

/// The cells of one CSV row, without their quotes, outer spaces or `csv_cell`'s apostrophe: the
/// exact inverse of joining `csv_cell`s. A quoted cell may hold line breaks. Throws `InputError`
/// for a quote that is never closed.
std::vector<std::string> split_csv_row(std::string_view row, char separator = ',');

/// Removes the first row of `text`, which may span lines inside quotes, and returns its cells as
/// `split_csv_row` does.
std::vector<std::string> take_csv_row(std::string_view& text, char separator = ',');

/// `text` with control characters, direction overrides and invalid UTF-8 written as escapes such
/// as \x1b, so that printing it cannot steer a terminal. Line breaks stay if `keep_lines` is set.
std::string terminal_safe(std::string_view text, bool keep_lines = false);

/// The one of `known` that `name` most likely misspells, if any is close.
std::optional<std::string> nearest_name(std::string_view name, std::span<const std::string> known);

}  // namespace transnn
