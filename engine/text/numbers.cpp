#include "text/numbers.hpp"

#include <array>
#include <charconv>
#include <chrono>

namespace transnn::files {
namespace {

std::string_view take_digits(std::string_view& text) {
  std::size_t end = 0;
  while (end < text.size() && is_digit(text[end])) ++end;
  const std::string_view digits = text.substr(0, end);
  text.remove_prefix(end);
  return digits;
}

bool take_one_of(std::string_view& text, std::string_view characters) {
  if (text.empty() || characters.find(text[0]) == npos) return false;
  text.remove_prefix(1);
  return true;
}

// The value of a field of at most four digits, or -1.
int field_value(std::string_view digits) {
  const auto value = digits.size() <= 4 ? parse_digits(digits) : std::nullopt;
  return value ? static_cast<int>(*value) : -1;
}

struct DateFields {
  std::array<std::string_view, 3> digits;
  char mark = 0;
};

std::optional<DateFields> take_date_fields(std::string_view& text) {
  DateFields date;
  date.digits[0] = take_digits(text);
  const std::string_view mark = text.substr(0, 1);
  if (!take_one_of(text, "-/.")) return std::nullopt;
  date.mark = mark[0];
  date.digits[1] = take_digits(text);
  if (!take_one_of(text, mark)) return std::nullopt;
  date.digits[2] = take_digits(text);
  const bool fields = std::all_of(date.digits.begin(), date.digits.end(),
                                  [](std::string_view digits) { return field_value(digits) >= 0; });
  if (!fields || date.digits[1].size() > 2 || text.starts_with(mark)) return std::nullopt;
  return date;
}

std::optional<double> take_clock(std::string_view& text) {
  const int hours = field_value(take_digits(text));
  if (hours < 0 || !take_one_of(text, ":")) return std::nullopt;
  const int minutes = field_value(take_digits(text));
  std::optional<double> seconds = 0;
  if (take_one_of(text, ":")) {
    const std::string_view all = text;
    take_digits(text);
    if (take_one_of(text, ".,")) take_digits(text);
    seconds = parse_cell_number(all.substr(0, all.size() - text.size()),
                                text.empty() && contains(all, ","));
  }
  if (minutes < 0 || minutes > 59 || !seconds || *seconds >= 61) return std::nullopt;
  const std::string half = lower(trim(text).substr(0, 2));
  if (half != "am" && half != "pm") return hours * 3600 + minutes * 60 + *seconds;
  text = trim(text).substr(2);
  if (hours > 12) return std::nullopt;
  return (hours % 12 + (half == "pm" ? 12 : 0)) * 3600 + minutes * 60 + *seconds;
}

// Seconds ahead of UTC.
std::optional<double> parse_zone(std::string_view text) {
  text = trim(text);
  if (is_one_of(text, {"", "Z", "z", "UTC", "GMT"})) return 0;
  const int sign = text[0] == '-' ? -1 : 1;
  if (!take_one_of(text, "+-") || text.size() < 2) return std::nullopt;
  const int hours = field_value(text.substr(0, 2));
  text.remove_prefix(2);
  take_one_of(text, ":");
  const int minutes = text.empty() ? 0 : field_value(text);
  if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59) return std::nullopt;
  return sign * (hours * 3600 + minutes * 60);
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  if (const auto whole = parse_digits(text)) return static_cast<double>(*whole);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size()) return std::nullopt;
  if (error == std::errc()) return value;
  const bool underflows = contains(text, "e-") || contains(text, "E-");
  return underflows ? std::optional(0.0) : std::nullopt;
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

std::optional<double> parse_date(std::string_view text) {
  auto fields = take_date_fields(text);
  if (!fields) return std::nullopt;
  auto& digits = fields->digits;
  if (fields->mark == '.' && digits[2].size() == 4) std::swap(digits[0], digits[2]);
  if (digits[0].size() != 4 || digits[2].size() > 2) return std::nullopt;
  const std::chrono::year_month_day date =
      std::chrono::year(field_value(digits[0])) / field_value(digits[1]) / field_value(digits[2]);
  if (!date.ok()) return std::nullopt;
  const auto days = static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
  const std::optional<double> clock = take_one_of(text, "Tt ") ? take_clock(text) : 0;
  const std::optional<double> zone = parse_zone(text);
  if (!clock || *clock > 86'401 || !zone) return std::nullopt;
  return days * 86'400 - *zone + *clock;
}

std::optional<double> parse_clock(std::string_view text) {
  const std::optional<double> clock = take_clock(text);
  return text.empty() ? clock : std::nullopt;
}

bool resembles_date(std::string_view text) { return take_date_fields(text).has_value(); }

}  // namespace transnn::files
