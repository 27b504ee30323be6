#include "text/numbers.hpp"

#include <fast_float/fast_float.h>

#include <cmath>

namespace transnn::files {

std::optional<double> parse_number(std::string_view text) {
  if (const auto whole = parse_digits(text)) return static_cast<double>(*whole);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const char* const end = text.data() + text.size();
  if (text.empty() || fast_float::from_chars(text.data(), end, value).ptr != end) return {};
  // Digits that are too large for a double are no infinity.
  return std::isinf(value) && is_digit(text.back()) ? std::nullopt : std::optional(value);
}

bool may_be_grouped(std::string_view text, char mark) {
  take_one_of(text, "+-");
  const std::string_view head = take_digits(text);
  return !head.empty() && head.size() <= 3 && head[0] != '0' && text.size() == 4 &&
         text[0] == mark && parse_digits(text.substr(1));
}

std::optional<double> parse_cell_number(std::string_view text, bool decimal_comma) {
  if (decimal_comma && may_be_grouped(text, '.')) return std::nullopt;
  if (const auto value = parse_number(text)) return value;
  const bool is_trimmed = trim(text).size() == text.size();
  if (is_trimmed && !text.ends_with('%') && text.find(',') == npos) return std::nullopt;
  text = trim(text);
  if (text.empty() || is_letter(text[0]) || may_be_grouped(text, decimal_comma ? '.' : ',')) {
    return std::nullopt;
  }
  // Moving the exponent, unlike dividing, makes 0.7% exactly the number that 0.007 is.
  std::string plain(text.ends_with('%') ? trim(text.substr(0, text.size() - 1)) : text);
  if (text.ends_with('%')) plain += "e-2";
  std::replace(plain.begin(), plain.end(), ',', '.');
  return parse_number(plain);
}

std::optional<double> parse_marked_number(std::string_view text, char decimal_mark) {
  const char group_mark = decimal_mark == ',' ? '.' : ',';
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool groups = (text[at] == group_mark || text[at] == ' ') && at > 0 &&
                        is_digit(text[at - 1]) && !contains(plain, ".") && at + 4 <= text.size() &&
                        parse_digits(text.substr(at + 1, 3)) &&
                        (at + 4 == text.size() || !is_digit(text[at + 4]));
    if (groups) continue;
    if (text[at] == group_mark) return std::nullopt;
    plain += text[at] == decimal_mark ? '.' : text[at];
  }
  return parse_cell_number(plain, false);
}

std::optional<bool> parse_logical(std::string_view text) {
  if (is_one_of(text, {"TRUE", "True", "true"})) return true;
  return is_one_of(text, {"FALSE", "False", "false"}) ? std::optional(false) : std::nullopt;
}

bool is_not_available(std::string_view text) {
  return text.size() <= 4 && is_one_of(lower(text), {"", "na", "n/a", "#n/a", "<na>", "nan", "-nan",
                                                     "nat", "null", "none", "\\n", "-", "."});
}

}  // namespace transnn::files
