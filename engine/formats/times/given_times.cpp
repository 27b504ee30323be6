#include "formats/times/given_times.hpp"

#include "base/messages.hpp"
#include "formats/times/zones.hpp"
#include "model/probability.hpp"
#include "text/durations.hpp"

namespace transnn::files {
namespace {

double in_network_unit(double seconds, std::string_view text, const LoadedNetwork& loaded,
                       const std::string& key) {
  const Network& network = loaded.network;
  const bool plain = network.time_kind == TimeKind::numbers || network.time_kind == TimeKind::steps;
  if (!plain || !network.temporal()) return seconds;
  if (const auto unit = seconds_in_unit(loaded.reading.options.time_unit)) return seconds / *unit;
  refuse_key(key,
             fmt::format("is {}, but the times of {} are plain numbers with no unit", excerpt(text),
                         network.origin),
             {{{{key, fmt::format("{}", seconds)}}, "if they are seconds"},
              advice("give a number in their unit")});
}

}  // namespace

double given_span(std::string_view text, const LoadedNetwork& loaded, const std::string& key) {
  if (const auto seconds = parse_duration(text))
    return in_network_unit(*seconds, text, loaded, key);
  refuse_key(key,
             fmt::format(R"(is {}; it must be a number without quotes, or text such as "{}")",
                         excerpt(text), key == "network.window" ? "20 s" : "2024-01-31 09:30"));
}

double given_moment(std::string_view text, const LoadedNetwork& loaded, const std::string& key) {
  const std::optional<WrittenDate> date = scan_date(text);
  const std::optional<double> day =
      date && !date->either_order ? start_of_day(date->year, date->month, date->day) : std::nullopt;
  if (!date || !day) return given_span(text, loaded, key);
  const std::string& zone = loaded.network.timezone;
  Zones zones(key, zone.empty() ? loaded.reading.options.timezone : zone);
  return in_network_unit(zones.instant(*day + date->clock.value_or(0), date->zone, text, 0), text,
                         loaded, key);
}

}  // namespace transnn::files
