#pragma once

#include <optional>
#include <string_view>

namespace transnn::files {

/// The length of a unit such as "min" or "hours", written in lower case.
std::optional<double> seconds_in_unit(std::string_view word);

/// In seconds, the unit in a column's name such as "duration (min)".
std::optional<double> unit_of_column(std::string_view name);

/// In seconds, a duration that shows its units: "01:30:00", "90 min", "1h 30m", pandas'
/// "0 days 01:30:00" or ISO 8601's "PT1H30M". Months and years have no fixed length, so give none.
std::optional<double> parse_duration(std::string_view text);

}  // namespace transnn::files
