#include "report/csv_file.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <limits>

#include <fmt/core.h>

#include "transnn/error.hpp"
#include "transnn/text.hpp"

namespace transnn::report {
namespace {

constexpr std::size_t first_buffer_bytes = std::size_t{128} << 10;
constexpr std::size_t max_row_bytes = std::size_t{64} << 20;

/// The first line break outside quotes, or npos.
std::size_t end_of_quoted_row(std::string_view text) {
  bool inside = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') inside = !inside;
    if (text[at] == '\n' && !inside) return at;
  }
  return std::string_view::npos;
}

}  // namespace

CsvFile::CsvFile(const std::filesystem::path& path)
    : path_(path), stream_(path, std::ios::binary), buffer_(first_buffer_bytes) {
  if (!stream_) fail("it is missing or cannot be read");
  if (!next()) fail("it is empty");
  header_ = split_csv_row(row_);
}

std::size_t CsvFile::column(std::string_view name) const {
  const auto found = std::find(header_.begin(), header_.end(), name);
  if (found == header_.end()) fail(fmt::format("it has no column \"{}\"", name));
  return static_cast<std::size_t>(found - header_.begin());
}

bool CsvFile::refill() {
  const std::size_t kept = unread_.size();
  if (kept > 0) std::memmove(buffer_.data(), unread_.data(), kept);
  if (kept >= max_row_bytes) fail("the next row never ends");
  if (kept == buffer_.size()) buffer_.resize(2 * kept);
  stream_.read(buffer_.data() + kept, static_cast<std::streamsize>(buffer_.size() - kept));
  unread_ = {buffer_.data(), kept + static_cast<std::size_t>(stream_.gcount())};
  buffer_has_quote_ = unread_.find('"') != std::string_view::npos;
  return unread_.size() > kept;
}

bool CsvFile::next() {
  do {
    std::size_t end = unread_.find('\n');
    quoted_ = buffer_has_quote_ && unread_.substr(0, end).find('"') != std::string_view::npos;
    if (quoted_) end = end_of_quoted_row(unread_);
    if (end == std::string_view::npos) continue;
    row_ = unread_.substr(0, end);
    if (row_.ends_with('\r')) row_.remove_suffix(1);
    unread_.remove_prefix(end + 1);
    cells_.clear();
    ++rows_;
    return true;
  } while (refill());
  if (!unread_.empty()) fail("it ends in the middle of the next row");
  at_end_ = true;
  return false;
}

std::string_view CsvFile::cell(std::size_t column) {
  if (!cells_.empty()) return cells_[column];
  if (quoted_) {
    unquoted_ = split_csv_row(row_);
    cells_.assign(unquoted_.begin(), unquoted_.end());
  } else {
    for (std::size_t begin = 0; begin <= row_.size();) {
      const std::size_t end = std::min(row_.find(',', begin), row_.size());
      cells_.emplace_back(row_.data() + begin, end - begin);
      begin = end + 1;
    }
  }
  if (cells_.size() != header_.size()) {
    fail(fmt::format("the row has {} cells and the header {}", cells_.size(), header_.size()));
  }
  return cells_[column];
}

double CsvFile::number(std::size_t column) {
  const std::string_view digits = cell(column);
  double value = std::numeric_limits<double>::quiet_NaN();
  if (digits.empty()) return value;
  const char* const end = digits.data() + digits.size();
  const std::from_chars_result result = std::from_chars(digits.data(), end, value);
  if (result.ptr != end) {
    fail(fmt::format("{} is \"{}\", not a number", header_[column], digits.substr(0, 40)));
  }
  // Some standard libraries call the smallest doubles out of range.
  return result.ec == std::errc{} ? value : 0;
}

std::string CsvFile::text(std::size_t column) {
  const std::string_view raw = cell(column);
  return !quoted_ && raw.starts_with('\'') ? split_csv_row(raw).front() : std::string(raw);
}

void CsvFile::require_rows(std::size_t expected) {
  while (next()) continue;
  if (rows_ - 1 != expected) {
    fail(fmt::format("it has {} rows, where summary.json implies {}", rows_ - 1, expected));
  }
}

void CsvFile::fail(std::string_view problem) const {
  const std::string row = rows_ > 1 ? fmt::format(":{}", rows_) : "";
  throw InputError(fmt::format("{}{}: {}; restore the file, or run the experiment again",
                               path_.string(), row, problem));
}

}  // namespace transnn::report
