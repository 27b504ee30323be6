#include "formats/times/times.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/messages.hpp"
#include "text/durations.hpp"

namespace transnn::files {
namespace {

Remedy dates_remedy(std::string_view style, std::string purpose) {
  return {{{"network.dates", toml_string(style)}}, std::move(purpose)};
}

}  // namespace

TimeReader::TimeReader(NetworkBuilder& builder, Dialect dialect, Survey survey,
                       std::string_view zone)
    : builder_(builder),
      dialect_(dialect),
      survey_(std::move(survey)),
      zones_(builder.name(), builder.options().timezone.empty() ? std::string(trim(zone))
                                                                : builder.options().timezone) {
  const std::string& style = builder.options().dates;
  if (style.ends_with("-first")) day_first_ = style == "day-first";
}

// Most decide, so that one slip among such dates is refused and does not make numbers of all.
bool TimeReader::are_packed_dates(double first) {
  if (!(first > 19e6) || builder_.options().dates == "numbers" || builder_.verbatim()) return false;
  std::size_t numbers = 0;
  std::size_t dates = 0;
  survey_([&](std::string_view text) {
    const std::optional<double> number = number_in(text);
    if (number && std::isfinite(*number)) ++numbers;
    if (number && unpack_date(*number)) ++dates;
    return numbers == 1000;
  });
  return 2 * dates > numbers;
}

// Midnights that each state an offset are days of one calendar, whose winter offset serves for all.
std::optional<double> TimeReader::offset_of_daily_dates() {
  std::optional<double> least;
  survey_([&](std::string_view text) {
    const std::optional<WrittenDate> date = scan_date(text);
    if (!date) return false;
    const auto offset = date->zone.empty() ? std::nullopt : parse_offset(date->zone);
    const bool daily = offset && date->clock.value_or(0) == 0;
    least = daily ? std::optional(std::min(*offset, least.value_or(*offset))) : std::nullopt;
    return !daily;
  });
  return least;
}

bool TimeReader::is_day_first(const WrittenDate& date, std::string_view text, std::size_t line) {
  if (date.short_year && date.mark == '-' && !builder_.options().dates.ends_with("-first")) {
    builder_.refuse(
        line,
        fmt::format("the date {} is ambiguous: its year may come first or last", excerpt(text)),
        {advice("write years in full"), dates_remedy("day-first", "if it is day-month-year"),
         dates_remedy("month-first", "if it is month-day-year")});
  }
  if (!day_first_ && !std::exchange(order_surveyed_, true)) {
    survey_([this](std::string_view seen) {
      const std::optional<WrittenDate> other = scan_date(seen);
      if (!other || !other->either_order || (other->month > 12) == (other->day > 12)) return false;
      day_first_ = other->month > 12;
      order_reason_ = excerpt(seen) + " shows";
      return true;
    });
  }
  if (day_first_) return *day_first_;
  // Nobody writes the month first with dots.
  if (date.mark == '.' || date.day == date.month || date.day > 12) return true;
  builder_.refuse(
      line, fmt::format("no date tells day and month apart, so {} is ambiguous", excerpt(text)),
      {dates_remedy("day-first", fmt::format("if its month is {}", date.day)),
       dates_remedy("month-first", fmt::format("if its month is {}", date.month))});
}

void TimeReader::require_kind(Kind kind, std::string_view text, std::size_t line) {
  if (kind_ != kind && kind_ != Kind::none) {
    builder_.refuse(line, fmt::format("the time {} is written unlike those above", excerpt(text)),
                    {advice("use only numbers or only dates")});
  }
  kind_ = kind;
}

double TimeReader::read_date(WrittenDate date, double clock, std::string_view text,
                             std::size_t line) {
  if (kind_ == Kind::none && !date.zone.empty()) daily_offset_ = offset_of_daily_dates();
  require_kind(Kind::date, text, line);
  if (date.either_order && is_day_first(date, text, line)) std::swap(date.day, date.month);
  const std::optional<double> day = start_of_day(date.year, date.month, date.day);
  if (!day) {
    const std::string order = fmt::format(" with the {} first, as {}",
                                          day_first_ == true ? "day" : "month", order_reason_);
    builder_.refuse(line,
                    fmt::format("there is no such date as {}{}", excerpt(text),
                                date.either_order && day_first_ ? order : ""),
                    {advice("correct it")});
  }
  clock += date.clock.value_or(0);
  short_years_ = short_years_ || date.short_year;
  clocked_ = clocked_ || clock != 0;
  if (daily_offset_ && !clocked_) return *day - *daily_offset_;
  return zones_.instant(*day + clock, date.zone, text, line);
}

double TimeReader::read_number(double number, std::string_view text, double clock,
                               std::size_t line) {
  if (builder_.options().dates == "spreadsheet" && std::abs(number) < 3e6) {
    // It counts days since 30 December 1899, and few digits are saved, so seconds are rounded.
    require_kind(Kind::date, text, line);
    const double local = std::round((number - 25'569) * seconds_a_day) + clock;
    clocked_ = clocked_ || std::fmod(local, seconds_a_day) != 0;
    return zones_.instant(local, "", text, line);
  }
  if (std::isinf(number)) return number;
  if (kind_ == Kind::none) packed_ = are_packed_dates(number);
  if (!packed_) {
    require_kind(Kind::number, text, line);
    return number;
  }
  if (const auto date = unpack_date(number)) return read_date(*date, clock, text, line);
  builder_.refuse(
      line, fmt::format("most times are dates of the form 20240131, but {} is none", excerpt(text)),
      {advice("correct it"), dates_remedy("numbers", "if all are plain numbers")});
}

double TimeReader::read_written(std::string_view text, double clock, std::size_t line) {
  if (const auto date = scan_date(text)) return read_date(*date, clock, text, line);
  if (const std::optional<double> time = parse_clock(text)) {
    require_kind(Kind::clock, text, line);
    return *time + clock;
  }
  if (const std::optional<double> span = parse_duration(text)) {
    require_kind(Kind::span, text, line);
    return *span + clock;
  }
  if (may_be_grouped(text, ',') || may_be_grouped(text, '.')) {
    builder_.refuse(
        line, fmt::format("the time is {}, which may have decimals or thousands", excerpt(text)),
        {{{{"network.decimal", R"("comma")"}}}, {{{"network.decimal", R"("point")"}}}});
  }
  builder_.refuse(line, fmt::format("the time is {}; it must be a plain number, or a date such as "
                                    "2024-01-31 or 2024-01-31T09:30:00",
                                    excerpt(text)));
}

Spell TimeReader::read_spell(std::string_view start, std::string_view end, std::size_t line) {
  Spell spell;
  if (!is_one_of(lower(start), {"", "-inf", "-infinity"})) spell.start = read(start, line);
  if (!is_one_of(lower(end), {"", "inf", "+inf", "infinity"})) spell.end = read(end, line);
  if (!(spell.start <= spell.end)) {
    builder_.refuse(
        line, fmt::format("this ends at {}, before it starts at {}", excerpt(end), excerpt(start)),
        {advice("correct it")});
  }
  return spell;
}

double TimeReader::read_day(std::string_view day, double clock, std::size_t line) {
  const std::optional<double> days = number_in(day);
  if (!days) return read_written(day, clock, line);
  if (kind_ == Kind::none) packed_ = are_packed_dates(*days);
  if (packed_ || builder_.options().dates == "spreadsheet")
    return read_number(*days, day, clock, line);
  require_kind(Kind::day, day, line);
  clocked_ = clocked_ || clock != 0 || *days != std::floor(*days);
  return *days * seconds_a_day + clock;
}

double TimeReader::after(double time, double length) const {
  if (!are_dates() || std::fmod(length, seconds_a_day) != 0) return time + length;
  return zones_.midnight_after(time, length / seconds_a_day).value_or(time + length);
}

void TimeReader::finish() {
  const ReadOptions& options = builder_.options();
  if (in_seconds()) {
    const bool daily = !clocked_ && (kind_ == Kind::date || kind_ == Kind::day);
    const std::string zone = daily_offset_ ? offset_text(*daily_offset_) : zones_.calendar();
    builder_.set_time_kind(daily ? TimeKind::days : TimeKind::seconds, are_dates() ? zone : "");
  }
  if (kind_ != Kind::date && kind_ != Kind::none &&
      !(is_one_of(options.dates, {"", "numbers"}) && options.timezone.empty())) {
    builder_.notice("network.dates and network.timezone have no effect, as there are no dates");
  }
  if (day_first_) builder_.reading().options.dates = *day_first_ ? "day-first" : "month-first";
  if (short_years_) builder_.notice("a year of two digits is taken to lie between 1969 and 2068");
}

Spells joined_spells(Spells spells) {
  std::ranges::sort(spells, {},
                    [](const Spell& spell) { return std::pair(spell.start, -spell.end); });
  Spells joined;
  for (const Spell& spell : spells) {
    if (!joined.empty() && spell.start < joined.back().end) {
      joined.back().end = std::max(joined.back().end, spell.end);
    } else {
      joined.push_back(spell);
    }
  }
  return joined;
}

std::string_view take_listed_time(std::string_view& list) {
  constexpr std::string_view marks = "<>[](),;\"' ";
  list.remove_prefix(std::min(list.size(), list.find_first_not_of(marks)));
  const std::string_view time = list.substr(0, list.find_first_of(marks.substr(0, 10)));
  list.remove_prefix(time.size());
  return time == "empty" ? "" : trim(time);
}

}  // namespace transnn::files
