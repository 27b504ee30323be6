// Reads a table of test results or of counts, but for what its times mean in steps.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "transnn/network_file.hpp"

namespace transnn::files {

struct ObservedRow {
  double time = 0;
  Node node = 0;
  /// A count, or 1 for a positive result and 0 for a negative one. Only a count may be absent.
  std::optional<std::uint32_t> value{};
  std::size_t line = 0;
  std::string time_text{};
};

struct ObservedTable {
  enum class Clock {
    steps,
    numbers,  ///< Under a header such as "time" or "day".
    spans,    ///< In seconds, as are times of day.
    times_of_day,
    dates,  ///< In seconds since 1970.
  };

  Clock clock = Clock::steps;
  /// In seconds: the unit that the header gives its numbers, or a day for dates without times.
  std::optional<double> unit{};
  /// In the order of the file.
  std::vector<ObservedRow> rows{};
};

/// With `labels` the rows are `step,node,result`, and without them `step,count`. Of `options` it
/// takes the style and the zone of dates. Throws `InputError`, naming the line.
ObservedTable read_observed(std::string_view text, const std::string& name,
                            std::span<const std::string> labels, const ReadOptions& options,
                            std::vector<std::string>& notices);

}  // namespace transnn::files
