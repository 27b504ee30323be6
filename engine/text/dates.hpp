#pragma once

#include <optional>
#include <string_view>

namespace transnn::files {

/// Seconds since 1970 of an ISO 8601 date with an optional time and zone (else UTC). The date may
/// also be 2024/01/31 or 31.01.2024.
std::optional<double> parse_date(std::string_view text);

/// Seconds since midnight of "9:30" or "09:30:15.5".
std::optional<double> parse_clock(std::string_view text);

/// Whether `text` begins like a date in any order, even one that `parse_date` refuses.
bool resembles_date(std::string_view text);

/// Seconds ahead of UTC of "+01:00", "-0700", "Z" or an abbreviation that has only one meaning.
std::optional<double> parse_offset(std::string_view text);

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

/// Also takes "13/01/20", "5 Jan 2020", "Jan 5, 2020 9:30 PM", "05JAN2020", "20200105T093000", and
/// the dates of mail and of C's ctime. It does not check that the day exists.
std::optional<WrittenDate> scan_date(std::string_view text);

/// Seconds from 1970 to the start of a day, if there is such a day.
std::optional<double> start_of_day(int year, int month, int day);

/// The same for a number such as 20240131, from 1900 to 2099.
std::optional<double> unpack_date(double number);

}  // namespace transnn::files
