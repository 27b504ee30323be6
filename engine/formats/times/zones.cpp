#include "formats/times/zones.hpp"

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"

namespace transnn::files {
namespace {

constexpr cctz::civil_second epoch(1970, 1, 1);

double seconds_of(cctz::time_point<cctz::seconds> moment) {
  return static_cast<double>(moment.time_since_epoch().count());
}

// A day begins at its first midnight, or where the clocks skip that.
double start_of(const cctz::time_zone::civil_lookup& midnight) {
  return seconds_of(midnight.kind == midnight.SKIPPED ? midnight.trans : midnight.pre);
}

}  // namespace

std::string offset_text(double seconds) {
  const auto minutes = static_cast<int>(std::abs(seconds) / 60);
  return fmt::format("{}{:02}:{:02}", seconds < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

Zones::Zones(std::string file, std::string usual)
    : file_(std::move(file)), usual_(std::move(usual)) {
  if (!usual_.empty()) find(usual_, 0);
}

const Zones::Zone& Zones::find(std::string_view name, std::size_t line) {
  if (const auto known = known_.find(name); known != known_.end()) return known->second;
  const Zone zone{parse_offset(name), load_zone(name)};
  if (zone.offset || zone.rules) return known_.emplace(name, zone).first->second;
  refuse(file_, line,
         fmt::format("the time zone {} is unknown here, or names several", excerpt(name)),
         {advice("write an offset such as +01:00, or a name such as Europe/Paris")});
}

std::string Zones::calendar() const {
  if (!usual_.empty()) return usual_;
  const auto has_rules = [](const auto& known) { return known.second.rules.has_value(); };
  const bool single = std::ranges::count_if(known_, has_rules) == 1;
  return single ? std::ranges::find_if(known_, has_rules)->first : "";
}

double Zones::instant(double local, std::string_view zone, std::string_view text,
                      std::size_t line) {
  if (zone.empty() && usual_.empty()) return local;
  const auto& [offset, rules] = find(zone.empty() ? usual_ : zone, line);
  if (!rules) return local - offset.value_or(0);
  const double whole = std::floor(local);
  const auto found = rules->lookup(epoch + static_cast<std::int64_t>(whole));
  if (std::fmod(local, seconds_a_day) == 0) return start_of(found);
  if (found.kind == found.UNIQUE) return seconds_of(found.pre) + (local - whole);
  // Beside a date, CET tells the repeated hour from CEST's.
  if (offset && !zone.empty()) return local - *offset;
  const std::string before = offset_text(whole - seconds_of(found.pre));
  const std::string after = offset_text(whole - seconds_of(found.post));
  std::vector remedies{advice(fmt::format("write its offset after it, {} or {}", before, after))};
  if (zone.empty()) {
    remedies.push_back(
        {{{"network.timezone", toml_string(before)}}, "if the recording clock never changed"});
  }
  refuse(file_, line,
         fmt::format("the clocks of {} {} the time of day at {}",
                     excerpt(zone.empty() ? usual_ : zone),
                     found.kind == found.SKIPPED ? "skip" : "repeat", excerpt(text)),
         std::move(remedies));
}

std::optional<double> Zones::midnight_after(double time, double days) const {
  const auto known = known_.find(calendar());
  if (known == known_.end() || !known->second.rules || !(std::abs(time) < 1e12 && days < 1e7))
    return std::nullopt;
  const cctz::time_zone rules = known->second.rules.value_or(cctz::utc_time_zone());
  const cctz::time_point<cctz::seconds> moment{cctz::seconds(static_cast<std::int64_t>(time))};
  const cctz::civil_day day(cctz::convert(moment, rules));
  if (start_of(rules.lookup(cctz::civil_second(day))) != time) return std::nullopt;
  return start_of(rules.lookup(cctz::civil_second(day + static_cast<std::int64_t>(days))));
}

}  // namespace transnn::files
