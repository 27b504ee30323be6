#include "text/dates.hpp"

#include <array>
#include <chrono>
#include <cmath>
#include <map>

#include "text/numbers.hpp"

namespace transnn::files {
namespace {

// The value of a field of at most four digits, or -1.
int field_value(std::string_view digits) {
  const auto value = digits.size() <= 4 ? parse_digits(digits) : std::nullopt;
  return value ? static_cast<int>(*value) : -1;
}

std::string_view take_letters(std::string_view& text) {
  const auto end = std::find_if_not(text.begin(), text.end(), is_letter);
  const std::string_view letters(text.begin(), end);
  text.remove_prefix(letters.size());
  return letters;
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
  std::string_view rest = trim(text);
  const std::string half = lower(take_letters(rest));
  if (half != "am" && half != "pm") return hours * 3600 + minutes * 60 + *seconds;
  text = rest;
  if (hours > 12) return std::nullopt;
  return (hours % 12 + (half == "pm" ? 12 : 0)) * 3600 + minutes * 60 + *seconds;
}

// From 1; 0 unless `word` is at least the first three letters of one of `names`.
int place_among(std::string_view word, std::initializer_list<std::string_view> names) {
  const std::string plain = lower(word.substr(0, 10));
  const auto found = std::find_if(names.begin(), names.end(),
                                  [&](std::string_view name) { return name.starts_with(plain); });
  return plain.size() < 3 || found == names.end() ? 0 : 1 + static_cast<int>(found - names.begin());
}

int month_number(std::string_view word) {
  return place_among(word, {"january", "february", "march", "april", "may", "june", "july",
                            "august", "september", "october", "november", "december"});
}

bool is_weekday(std::string_view word) {
  return place_among(word, {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday",
                            "sunday"}) != 0;
}

bool set_year(WrittenDate& date, std::string_view digits) {
  date.short_year = digits.size() == 2;
  date.year = field_value(digits);
  if (date.short_year) date.year += date.year < 69 ? 2000 : 1900;  // As POSIX has it.
  return date.short_year || digits.size() == 4;
}

// What may follow a date: a time of day, and then a zone.
std::optional<WrittenDate> with_clock(WrittenDate date, std::string_view text) {
  if (text.empty()) return date;
  if (!take_one_of(text, "Tt_:")) {
    if (!take_one_of(text, ", ")) return std::nullopt;
    text = trim(text);
    if (text.starts_with("at ")) text.remove_prefix(3);
  }
  date.clock = take_clock(text);
  if (!date.clock || *date.clock > 86'401) return std::nullopt;
  date.zone = trim(text);
  return date;
}

std::optional<WrittenDate> scan_numeric_date(std::string_view rest) {
  const std::string_view first = take_digits(rest);
  const std::string_view mark = rest.substr(0, 1);
  if (!take_one_of(rest, "-/.")) return std::nullopt;
  const std::string_view second = take_digits(rest);
  if (!take_one_of(rest, mark)) return std::nullopt;
  const std::string_view third = take_digits(rest);
  if (first.empty() || second.empty() || second.size() > 2 || third.empty() ||
      rest.starts_with(mark))
    return std::nullopt;
  WrittenDate date{.month = field_value(second), .day = field_value(third), .mark = mark[0]};
  if (first.size() == 4) {
    if (third.size() > 2) return std::nullopt;
    date.year = field_value(first);
  } else {
    // "1.2.10" is more often a section or a version.
    const bool terse = date.mark == '.' && first.size() + second.size() + third.size() < 6;
    if (first.size() > 2 || terse || !set_year(date, third)) return std::nullopt;
    date.either_order = true;
    date.month = field_value(first);
    date.day = field_value(second);
  }
  if (const auto timed = with_clock(date, rest)) return timed;
  date.zone = trim(rest);
  return parse_offset(rest) ? std::optional(date) : std::nullopt;
}

// Seconds since midnight of "09", "0930" or "093015".
std::optional<double> compact_clock(std::string_view digits) {
  if (digits.empty() || digits.size() > 6 || digits.size() % 2 != 0) return std::nullopt;
  std::array<int, 3> fields{};
  for (std::size_t i = 0; 2 * i < digits.size(); ++i)
    fields[i] = field_value(digits.substr(2 * i, 2));
  if (fields[0] > 23 || fields[1] > 59 || fields[2] > 60) return std::nullopt;
  return 3600 * fields[0] + 60 * fields[1] + fields[2];
}

WrittenDate compact_day(std::string_view digits) {
  return {.year = field_value(digits.substr(0, 4)),
          .month = field_value(digits.substr(4, 2)),
          .day = field_value(digits.substr(6, 2))};
}

std::optional<WrittenDate> scan_compact_date(std::string_view text) {
  const std::string_view day = take_digits(text);
  if (day.size() != 8 || text.empty()) return std::nullopt;
  WrittenDate date = compact_day(day);
  // Without ISO 8601's T, two numbers are a date only if the first is a likely one.
  if (text[0] != 'T' && !unpack_date(parse_number(day).value_or(0))) return std::nullopt;
  if (const auto timed = with_clock(date, text)) return timed;
  if (!take_one_of(text, "T _-")) return std::nullopt;
  const std::string_view clock = take_digits(text);
  if (clock.size() >= 4) date.clock = compact_clock(clock);
  date.zone = trim(text);
  return date.clock ? std::optional(date) : std::nullopt;
}

// As Python shows one in a dictionary: "datetime.datetime(2024, 1, 31, 9, 30)".
std::optional<WrittenDate> scan_python_date(std::string_view text) {
  text.remove_prefix(text.find('(') + 1);
  std::array<int, 7> fields{};
  std::size_t count = 0;
  do {
    text = trim(text);
    const std::optional<std::uint64_t> field = parse_digits(take_digits(text));
    if (!field || *field >= (count < 6 ? 10'000U : 1'000'000U)) return std::nullopt;
    fields[count++] = static_cast<int>(*field);
  } while (count < fields.size() && take_one_of(text, ","));
  if (count < 3 || text != ")") return std::nullopt;
  WrittenDate date{.year = fields[0], .month = fields[1], .day = fields[2]};
  if (count > 3) date.clock = 3600 * fields[3] + 60 * fields[4] + fields[5] + fields[6] / 1e6;
  return date;
}

// As in "Wed Oct 10 20:19:24 +0000 2018", from the time of day on.
std::optional<WrittenDate> with_clock_then_year(WrittenDate date, std::string_view text) {
  const std::size_t space = text.rfind(' ');
  if (space == npos || !set_year(date, text.substr(space + 1)) || date.year < 1000) return {};
  return with_clock(date, text.substr(0, space));
}

std::optional<WrittenDate> scan_worded_date(std::string_view text) {
  if (std::string_view ahead = text; is_weekday(take_letters(ahead))) text = ahead;
  WrittenDate date;
  std::array<std::string_view, 2> numbers;
  for (std::size_t count = 0; count < 2 || date.month == 0;) {
    const std::string_view before = text;
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" ,-/.")));
    if (text.empty()) return std::nullopt;
    if (is_letter(text[0])) {
      const std::string_view word = take_letters(text);
      if (count > 0 && is_one_of(word, {"st", "nd", "rd", "th", "of"})) continue;
      if (date.month != 0 || (date.month = month_number(word)) == 0) return std::nullopt;
      continue;
    }
    const std::string_view digits = take_digits(text);
    if (count == 2 || field_value(digits) < 0) return std::nullopt;
    if (count == 1 && date.month != 0 && digits.size() <= 2 && text.starts_with(':')) {
      date.day = field_value(numbers[0]);
      return with_clock_then_year(date, before);
    }
    numbers[count++] = digits;
  }
  if (numbers[0].size() == 4) std::swap(numbers[0], numbers[1]);
  date.day = field_value(numbers[0]);
  if (numbers[0].size() > 2 || !set_year(date, numbers[1])) return std::nullopt;
  return with_clock(date, text);
}

}  // namespace

std::optional<double> parse_clock(std::string_view text) {
  const std::optional<double> clock = take_clock(text);
  return text.empty() ? clock : std::nullopt;
}

std::optional<double> parse_offset(std::string_view text) {
  // CST, IST and BST each name several zones.
  static const std::map<std::string_view, int> ahead = {
      {"EST", -5},  {"EDT", -4},  {"MST", -7},  {"MDT", -6}, {"PST", -8}, {"PDT", -7}, {"WET", 0},
      {"WEST", 1},  {"CET", 1},   {"CEST", 2},  {"EET", 2},  {"EEST", 3}, {"JST", 9},  {"AEST", 10},
      {"AEDT", 11}, {"NZST", 12}, {"NZDT", 13}, {"Z", 0},    {"z", 0},    {"", 0}};
  text = trim(text);
  // A name in brackets only repeats the offset before it.
  if (text.size() > 1) text = trim(text.substr(0, text.find_first_of("([", 1)));
  if (text.starts_with("UTC") || text.starts_with("GMT")) text = trim(text.substr(3));
  if (const auto known = ahead.find(text); known != ahead.end()) return 3600 * known->second;
  const int sign = text[0] == '-' ? -1 : 1;
  if (!take_one_of(text, "+-")) return std::nullopt;
  const int hours = field_value(text.substr(0, 2));
  text.remove_prefix(std::min<std::size_t>(text.size(), 2));
  take_one_of(text, ":");
  const int minutes = text.empty() ? 0 : field_value(text);
  if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59) return std::nullopt;
  return sign * (hours * 3600 + minutes * 60);
}

std::optional<cctz::time_zone> load_zone(std::string_view name) {
  // Recent databases keep these three only among their optional links.
  if (name == "CET") name = "Europe/Brussels";
  if (name == "EET") name = "Europe/Athens";
  if (name == "WET") name = "Europe/Lisbon";
  // The name becomes a path in the system's database, so only the form Europe/Paris passes.
  const auto is_allowed = [](char c) {
    return is_letter(c) || is_digit(c) || contains("/_+-", {&c, 1});
  };
  cctz::time_zone zone;
  const bool known = contains(name, "/") && name.size() < 64 && is_letter(name[0]) &&
                     std::ranges::all_of(name, is_allowed) &&
                     cctz::load_time_zone(std::string(name), &zone);
  return known ? std::optional(zone) : std::nullopt;
}

std::optional<WrittenDate> scan_date(std::string_view text) {
  if (text.size() < 6 || text.size() > 80) return std::nullopt;
  if (text.starts_with("datetime.date")) return scan_python_date(text);
  if (const auto numeric = scan_numeric_date(text)) return numeric;
  if (!is_digit(text[0]) && text.find_first_of(" -/") == npos) return std::nullopt;
  const std::optional<WrittenDate> compact = scan_compact_date(text);
  return compact ? compact : scan_worded_date(text);
}

std::optional<double> start_of_day(int year, int month, int day) {
  if (month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return seconds_a_day *
         static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

std::optional<WrittenDate> unpack_date(double number) {
  if (number > 19e15) number /= 1000;  // It ends with milliseconds.
  const double fraction = number - std::floor(number);
  if (!(number > 19e6 && number < 21e12) || (fraction != 0 && number < 19e12)) return std::nullopt;
  const std::string digits = std::to_string(static_cast<std::uint64_t>(number));
  WrittenDate date = compact_day(digits);
  if (digits.size() > 8) date.clock = compact_clock(std::string_view(digits).substr(8));
  if (date.clock) *date.clock += fraction;
  const bool exists = date.year >= 1900 && date.year < 2100 && (digits.size() == 8 || date.clock) &&
                      start_of_day(date.year, date.month, date.day);
  return exists ? std::optional(date) : std::nullopt;
}

}  // namespace transnn::files
