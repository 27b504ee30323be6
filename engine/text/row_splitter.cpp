#include "text/row_splitter.hpp"

#include <cmath>

#include "base/characters.hpp"
#include "text/numbers.hpp"

namespace transnn::files {

namespace {

// Past the bracket that closes the one at `at`, or else at the end of the line.
const char* end_of_tuple(const char* at, const char* end) {
  for (std::size_t depth = 0; at < end && *at != '\n'; ++at) {
    if (*at == '(') ++depth;
    if (*at == ')' && --depth == 0) return at + 1;
  }
  return at;
}

}  // namespace

bool resembles_formula(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of("' ")));
  if (text.empty() || !contains("=+-@\t\r\n", text.substr(0, 1))) return false;
  const std::optional<double> number = parse_number(text);
  return !number || !std::isfinite(*number);
}

std::string quoted_cell(std::string_view text) {
  std::string cell = "\"";
  for (std::size_t at = 0; (at = text.find('"')) != npos; text.remove_prefix(at + 1)) {
    cell.append(text.substr(0, at)) += "\"\"";
  }
  return cell.append(text) += '"';
}

inline bool RowSplitter::is_padding(char c) const {
  return c == ' ' || (c == '\t' && separator_ != '\t');
}

inline bool RowSplitter::ends_cell(char c) const {
  return c == separator_ || c == '\n' || (c == '\t' && separator_ == ' ');
}

inline void RowSplitter::push(std::string_view cell) {
  if (cell.starts_with('\'') && !as_written_ && resembles_formula(cell)) cell.remove_prefix(1);
  cells_.emplace_back(cell.data(), cell.size());
}

inline const char* RowSplitter::take_plain(const char* at, const char* end) {
  const char* const first = at;
  if (*at == '{' && (separator_ == ' ' || python_)) {
    at = std::find(at, end, '\n');
  } else {
    if (python_ && *at == '(') at = end_of_tuple(at, end);
    while (at < end && !ends_cell(*at)) ++at;
  }
  const std::string_view cell(first, at);
  const bool bare = !cell.empty() && is_visible(cell.front()) && is_visible(cell.back());
  push(bare ? cell : trim(cell));
  return at;
}

const char* RowSplitter::take_quoted(const char* at, const char* end) {
  const char* close = std::find(at + 1, end, '"');
  bool doubled = false;
  while (end - close >= 2 && close[1] == '"') {
    doubled = true;
    close = std::find(close + 2, end, '"');
  }
  if (close == end) return nullptr;
  const char* after = close + 1;
  while (after < end && !ends_cell(*after) && (is_padding(*after) || *after == '\r')) ++after;
  // As in `"Big" Al`, the quotes are then part of the text.
  if (after < end && !ends_cell(*after)) return take_plain(at, end);

  std::string_view cell(at + 1, close);
  inner_lines_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
  if (doubled) {
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2U : 1U) plain += cell[i];
    cell = plain;
  }
  push(cell);
  return after;
}

RowSplitter::Outcome RowSplitter::take(std::string_view& text) {
  cells_.clear();
  if (!unescaped_.empty()) unescaped_.clear();
  inner_lines_ = 0;
  const bool cut = text.size() > max_row_bytes;
  const char* at = text.data();
  const char* const end = at + (cut ? max_row_bytes : text.size());
  while (true) {
    while (at < end && is_padding(*at)) ++at;
    if (separator_ == ' ' && at < end && *at == '#' && (at + 1 == end || is_space(at[1]))) {
      at = std::find(at, end, '\n');
    }
    if (at == end || *at == '\n') {
      if (separator_ != ' ') cells_.emplace_back();
      break;
    }
    at = *at == '"' ? take_quoted(at, end) : take_plain(at, end);
    if (at == nullptr) return Outcome::open_quote;
    if (at == end || *at == '\n') break;
    if (cells_.size() >= max_row_cells) return Outcome::too_long;
    ++at;
  }
  if (at == end && cut) return Outcome::too_long;
  text.remove_prefix(static_cast<std::size_t>(at - text.data()) + (at == end ? 0 : 1));
  return Outcome::complete;
}

}  // namespace transnn::files
