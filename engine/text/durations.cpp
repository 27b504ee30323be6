#include "text/durations.hpp"

#include <algorithm>

#include "formats/layout/column_names.hpp"
#include "text/dates.hpp"
#include "text/numbers.hpp"

namespace transnn::files {

std::optional<double> seconds_in_unit(std::string_view word) {
  if (is_one_of(word, {"ms", "msec", "millis", "milliseconds"})) return 1e-3;
  if (is_one_of(word, {"s", "sec", "secs", "second", "seconds"})) return 1;
  if (is_one_of(word, {"min", "mins", "minute", "minutes"})) return 60;
  if (is_one_of(word, {"h", "hr", "hrs", "hour", "hours"})) return 3600;
  if (is_one_of(word, {"d", "day", "days"})) return 86'400;
  if (is_one_of(word, {"week", "weeks"})) return 604'800;
  return std::nullopt;
}

std::optional<double> unit_of_column(std::string_view name) {
  std::string plain(name);
  for (const char bracket : {'(', '['}) std::ranges::replace(plain, bracket, ' ');
  for (const std::string& word : name_words(plain)) {
    if (const std::optional<double> seconds = seconds_in_unit(word)) return seconds;
  }
  return std::nullopt;
}

std::optional<double> parse_duration(std::string_view text) {
  const std::string plain = lower(text);
  text = plain;
  const bool iso = take_one_of(text, "p");
  // In ISO 8601 an "m" before the "t" is a month.
  if (text.empty() || (iso && contains(text.substr(0, text.find('t')), "m"))) return std::nullopt;
  const auto take_run = [&text](std::string_view of) {
    const std::string_view run = text.substr(0, text.find_first_not_of(of));
    text = trim(text.substr(run.size()));
    return run;
  };
  double seconds = 0;
  for (bool first = true; !text.empty(); first = false) {
    // As in pandas' "-1 days +23:00:00", a minus belongs to the first part alone.
    const double sign = first && take_one_of(text, "-") ? -1 : 1;
    take_run(iso ? "t" : ",+");
    if (const std::optional<double> clock = parse_clock(text)) return seconds + sign * *clock;
    const std::optional<double> count = parse_number(take_run("0123456789."));
    const std::string_view word = take_run(iso ? "dhms" : "abcdefghijklmnopqrstuvwxyz");
    const std::optional<double> unit = seconds_in_unit(word == "m" ? "min" : word);
    if (!count || !unit) return std::nullopt;
    seconds += sign * *count * *unit;
  }
  return seconds;
}

}  // namespace transnn::files
