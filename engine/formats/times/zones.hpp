#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "text/dates.hpp"

namespace transnn::files {

/// Such as "+01:00", for so many seconds ahead of UTC.
std::string offset_text(double seconds);

/// Turns the time on a clock into seconds since 1970. Its members throw `InputError`.
class Zones {
 public:
  /// `usual` is the zone of dates that name none; empty is UTC. Messages name `file`.
  Zones(std::string file, std::string usual);

  /// The usual zone, or else the one place that the dates name, or else nothing.
  std::string calendar() const;

  /// `local` counts seconds since 1970 on the clocks of `zone`, which may be empty. A time of day
  /// that those show twice or never is refused, and messages call it `text`.
  double instant(double local, std::string_view zone, std::string_view text, std::size_t line);

  /// The midnight so many days after `time`, if that is a midnight of the `calendar`.
  std::optional<double> midnight_after(double time, double days) const;

 private:
  /// A fixed offset from UTC, or the rules of a place.
  struct Zone {
    std::optional<double> offset{};
    std::optional<cctz::time_zone> rules{};
  };

  const Zone& find(std::string_view name, std::size_t line);

  std::string file_;
  std::string usual_;
  std::map<std::string, Zone, std::less<>> known_;
};

}  // namespace transnn::files
