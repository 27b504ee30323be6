#pragma once

#include <cctz/time_zone.h>

#include <optional>
#include <string_view>

namespace transnn::files {

inline constexpr double seconds_a_day = 86'400;

/// Seconds since midnight of "9:30" or "09:30:15.5".
std::optional<double> parse_clock(std::string_view text);

/// Seconds ahead of UTC of "+01:00", "-0700", "Z" or an abbreviation that has only one meaning.
std::optional<double> parse_offset(std::string_view text);

/// The zone of a name such as "Europe/Paris", or of "CET", "EET" or "WET" with their summer time.
std::optional<cctz::time_zone> load_zone(std::string_view name);

/// A date as it stands in a file, before the order of its day and month and its zone are settled.
struct WrittenDate {
  int year = 0;
  int month = 0;  ///< Where `either_order`, the first of the two numbers.
  int day = 0;
  bool either_order = false;
  bool short_year = false;
  char mark = 0;  ///< What stands between the numbers of an all-numeric date.
  std::optional<double> clock{};
  std::string_view zone{};  ///< As written; empty if there is none.
};

/// Takes ISO 8601, "13/01/20", "5 Jan 2020", "Jan 5, 2020 9:30 PM", "05JAN2020", "20200105 0930",
/// and the dates of mail and of C's ctime. It does not check that the day exists.
std::optional<WrittenDate> scan_date(std::string_view text);

/// Seconds from 1970 to the start of a day, if there is such a day.
std::optional<double> start_of_day(int year, int month, int day);

/// The date of a number such as 20240131 or 202401310930, from 1900 to 2099, if there is such a day
/// and time. It may end with the day, the hour, the minute, the second or a part of it.
std::optional<WrittenDate> unpack_date(double number);

}  // namespace transnn::files
