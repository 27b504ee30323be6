#include "formats/times/times.hpp"

#include <cmath>
#include <utility>

#include "base/messages.hpp"

namespace transnn::files {
namespace {

constexpr double seconds_a_day = 86'400;

// It becomes a path in the system's database, so only names of the form Europe/Paris pass.
bool is_zone_name(std::string_view zone) {
  return zone.size() < 64 && is_letter(zone[0]) && contains(zone, "/") &&
         std::all_of(zone.begin(), zone.end(), [](char c) {
           return is_letter(c) || is_digit(c) || contains("/_+-", {&c, 1});
         });
}

}  // namespace

TimeReader::TimeReader(NetworkBuilder& builder, Dialect dialect, Survey survey,
                       std::string_view zone)
    : builder_(builder), dialect_(dialect), survey_(std::move(survey)) {
  const ReadOptions& options = builder.options();
  zone_ = options.timezone.empty() ? trim(zone) : options.timezone;
  if (options.dates.ends_with("-first")) day_first_ = options.dates == "day-first";
}

bool TimeReader::observe(std::string_view text, std::size_t line) {
  const std::optional<WrittenDate> date = day_first_ ? std::nullopt : scan_date(text);
  if (date && date->either_order && (date->month > 12) != (date->day > 12)) {
    day_first_ = date->month > 12;
    order_reason_ =
        fmt::format("{}{} shows", excerpt(text), line == 0 ? "" : fmt::format(" on line {}", line));
  }
  return day_first_.has_value();
}

void TimeReader::require_kind(Kind kind, std::string_view text, std::size_t line) {
  if (kind_ != kind && kind_ != Kind::none) {
    builder_.refuse(line, fmt::format("the time {} is written unlike those above; use only numbers "
                                      "or only dates",
                                      excerpt(text)));
  }
  kind_ = kind;
}

bool TimeReader::is_day_first(const WrittenDate& date, std::string_view text, std::size_t line) {
  const std::string& asked = builder_.options().dates;
  if (date.short_year && date.mark == '-' && asked.empty()) {
    builder_.refuse(line, fmt::format(R"(the date {} is ambiguous: its year may come first or )"
                                      R"(last; write years in full, or if it is last, set )"
                                      R"(network.dates to "day-first" or "month-first")",
                                      excerpt(text)));
  }
  if (!day_first_ && survey_) std::exchange(survey_, nullptr)(*this);
  if (day_first_) return *day_first_;
  // Nobody writes the month first with dots.
  if (date.mark == '.' || date.day == date.month || date.day > 12) return true;
  builder_.refuse(line,
                  fmt::format(R"(the date {0} is ambiguous, and no other tells day and month )"
                              R"(apart; set network.dates = "day-first" if it is day {1} of )"
                              R"(month {2}, or network.dates = "month-first" if it is day {2} )"
                              R"(of month {1})",
                              excerpt(text), date.month, date.day));
}

double TimeReader::offset_of(std::string_view zone, double local, std::size_t line) {
  if (zone.empty()) return 0;
  if (const std::optional<double> offset = parse_offset(zone)) return *offset;
  auto known = zones_.find(zone);
  if (known == zones_.end()) {
    cctz::time_zone loaded;
    if (!is_zone_name(zone) || !cctz::load_time_zone(std::string(zone), &loaded)) {
      builder_.refuse(line, fmt::format("the time zone {} is unknown here, or names several; write "
                                        "an offset such as +01:00, or a name such as Europe/Paris",
                                        excerpt(zone)));
    }
    known = zones_.emplace(zone, loaded).first;
  }
  // In the hour that a change of the clocks skips or repeats, the offset before it holds.
  const auto whole = static_cast<std::int64_t>(std::floor(local));
  const auto instant = known->second.lookup(cctz::civil_second(1970, 1, 1) + whole).pre;
  return static_cast<double>(whole - instant.time_since_epoch().count());
}

double TimeReader::read_date(WrittenDate date, double clock, std::string_view text,
                             std::size_t line) {
  if (date.either_order && is_day_first(date, text, line)) std::swap(date.day, date.month);
  const std::optional<double> day = start_of_day(date.year, date.month, date.day);
  if (!day) {
    const bool ordered = date.either_order && day_first_;
    builder_.refuse(
        line, fmt::format(
                  "there is no such date as {}{}; correct it", excerpt(text),
                  !ordered ? ""
                           : fmt::format(
                                 " with the {} first, as {}", day_first_ == true ? "day" : "month",
                                 order_reason_.empty() ? "network.dates says" : order_reason_)));
  }
  short_years_ = short_years_ || date.short_year;
  clocked_ = clocked_ || date.clock;
  const double local = *day + date.clock.value_or(0) + clock;
  const double offset = offset_of(date.zone.empty() ? zone_ : date.zone, local, line);
  return *day - offset + date.clock.value_or(0) + clock;
}

double TimeReader::read_other(std::string_view text, double clock, std::size_t line) {
  const std::optional<double> number = number_in(text);
  return number ? read_number(*number, text, clock, line) : read_written(text, clock, line);
}

double TimeReader::read_number(double number, std::string_view text, double clock,
                               std::size_t line) {
  if (builder_.options().dates != "spreadsheet" || !(std::abs(number) < 3e6)) {
    require_kind(Kind::number, text, line);
    return number;
  }
  // Days since 30 December 1899, to the second, since few digits of them are saved.
  require_kind(Kind::date, text, line);
  clocked_ = clocked_ || number != std::floor(number);
  const double local = std::round((number - 25'569) * seconds_a_day) + clock;
  return local - offset_of(zone_, local, line);
}

double TimeReader::read_written(std::string_view text, double clock, std::size_t line) {
  if (const std::optional<WrittenDate> date = scan_date(text)) {
    require_kind(Kind::date, text, line);
    return read_date(*date, clock, text, line);
  }
  const std::optional<double> time = parse_clock(text);
  if (!time) {
    const bool grouped = may_be_grouped(text, ',') || may_be_grouped(text, '.');
    builder_.refuse(line, fmt::format("the time is {}; {}", excerpt(text),
                                      grouped ? "that may be a decimal or thousands, so set "
                                                R"(network.decimal to "comma" or "point")"
                                              : "it must be a plain number, or a date such as "
                                                "2024-01-31 or 2024-01-31T09:30:00"));
  }
  require_kind(Kind::clock, text, line);
  return *time + clock;
}

double TimeReader::read(std::string_view date, std::string_view clock, std::size_t line) {
  if (parse_clock(date)) std::swap(date, clock);
  const std::optional<double> seconds = parse_clock(clock);
  const double time = read_other(date, seconds.value_or(0), line);
  if (!seconds || kind_ != Kind::date) {
    builder_.refuse(line, fmt::format("two columns give the time as {} and {}; they must be a date "
                                      R"(and a time of day, or have the roles "day" and "hour")",
                                      excerpt(date), excerpt(clock)));
  }
  clocked_ = true;
  return time;
}

Spell TimeReader::read_spell(std::string_view start, std::string_view end, std::size_t line) {
  Spell spell;
  if (!is_one_of(lower(start), {"", "-inf", "-infinity"})) spell.start = read(start, line);
  if (!is_one_of(lower(end), {"", "inf", "+inf", "infinity"})) spell.end = read(end, line);
  if (!(spell.start <= spell.end)) {
    builder_.refuse(line, fmt::format("this ends at {}, before it starts at {}; correct it",
                                      excerpt(end), excerpt(start)));
  }
  return spell;
}

double TimeReader::read_day(std::string_view day, std::string_view hour, std::size_t line) {
  std::optional<double> seconds = hour.empty() ? 0 : parse_clock(hour);
  if (const auto hours = dialect_.number(hour); hours && std::abs(*hours) < 1e6) {
    seconds = 3600 * *hours;
  }
  if (!seconds) {
    builder_.refuse(
        line, fmt::format("the hour is {}; it must be a number or a time of day", excerpt(hour)));
  }
  clocked_ = clocked_ || !hour.empty();
  const std::optional<double> days = number_in(day);
  if (!days || builder_.options().dates == "spreadsheet") return read_other(day, *seconds, line);
  if (const std::optional<double> date = unpack_date(*days)) {
    require_kind(Kind::date, day, line);
    return *date + *seconds - offset_of(zone_, *date + *seconds, line);
  }
  require_kind(Kind::day, day, line);
  return *days * seconds_a_day + *seconds;
}

void TimeReader::finish() {
  const ReadOptions& options = builder_.options();
  if (kind_ == Kind::date) {
    builder_.notice(
        fmt::format("dates are read as seconds since 1970, in {} unless they name a zone",
                    zone_.empty() ? "UTC" : excerpt(zone_)));
  } else if (kind_ == Kind::clock) {
    builder_.notice("times of day are read as seconds since midnight, all on one day");
  } else if (kind_ == Kind::day) {
    builder_.notice("days and hours are read as seconds since the start of day 0");
  }
  if (kind_ != Kind::date && !(options.dates.empty() && options.timezone.empty())) {
    builder_.notice("network.dates and network.timezone have no effect, as there are no dates");
  }
  if (!order_reason_.empty()) {
    builder_.notice(fmt::format("the {} comes first in dates, as {}",
                                day_first_ == true ? "day" : "month", order_reason_));
  }
  if (short_years_) builder_.notice("a year of two digits is taken to lie between 1969 and 2068");
}

std::string_view take_listed_time(std::string_view& list) {
  constexpr std::string_view marks = "<>[](),;\"' ";
  list.remove_prefix(std::min(list.size(), list.find_first_not_of(marks)));
  const std::string_view time = list.substr(0, list.find_first_of(marks.substr(0, 10)));
  list.remove_prefix(time.size());
  return time == "empty" ? "" : trim(time);
}

}  // namespace transnn::files
