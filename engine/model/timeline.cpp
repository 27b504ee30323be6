#include "model/timeline.hpp"

#include <cctz/time_zone.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "text/dates.hpp"

namespace transnn {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

}  // namespace

double rounding_slack(double a, double b) {
  if (a == std::floor(a) && b == std::floor(b)) return 0;
  return 2 * epsilon * (std::abs(a) + std::abs(b));
}

Timeline::Timeline(const Network& network, double window, double start, std::optional<double> end,
                   bool has_calendar)
    : start_(start), window_(window), end_(end) {
  const double last = end ? *end : recorded_span(network).last;
  if (!network.timezone.empty() && (has_calendar || std::fmod(window, files::seconds_a_day) == 0)) {
    find_clock_changes(network.timezone, last);
  }
  const bool starts_last = !end && last == network.times.back();
  steps_ = 1 + (starts_last ? step_of(last) : step_before(last));
  if (end) steps_ = std::max(steps_, 1.0);
  // Two steps more than the span has reach past its end, whatever the clocks do. A calendar plays
  // the whole of the last day.
  reach_ = steps_ + 2 + (has_calendar ? max_steps : 0);
}

void Timeline::find_clock_changes(const std::string& zone, double until) {
  const cctz::time_zone clocks = files::load_zone(zone).value_or(cctz::utc_time_zone());
  const auto first = static_cast<std::int64_t>(std::clamp(start_, -1e12, 1e12)) - 1;
  cctz::time_point<cctz::seconds> moment{cctz::seconds(first)};
  double ahead = 0;
  for (cctz::time_zone::civil_transition change; clocks.next_transition(moment, &change);) {
    moment = clocks.lookup(change.to).trans;
    const auto at = static_cast<double>(moment.time_since_epoch().count());
    if (!(at < until)) break;
    changes_.push_back({at, ahead, ahead + static_cast<double>(change.to - change.from)});
    ahead = changes_.back().after;
  }
}

double Timeline::on_clock(double time) const {
  const auto next = std::ranges::lower_bound(changes_, time, {}, &ClockChange::at);
  if (next == changes_.begin()) return time;
  // Through a repeated hour this clock stands still, so that steps never run backwards.
  const ClockChange& change = next[-1];
  return std::max(time + change.after, change.at + change.before);
}

TimeRange Timeline::cut(double time, double end) const {
  return {std::max(time, start_), std::min(end, end_.value_or(start_ + reach_ * window_))};
}

double Timeline::step_of(double time) const {
  // 0.3 / 0.1 falls just short of 3 in binary, and must still begin step 3.
  const double position = (on_clock(time) - start_ + rounding_slack(time, start_)) / window_;
  return std::floor(position + std::abs(position) * 4 * epsilon);
}

double Timeline::share_of_step(double time) const {
  const double position = length(start_, time);
  const double share = position - step_of(time);
  const double slack = rounding_slack(time, start_) / window_ + std::abs(position) * 4 * epsilon;
  return share > slack ? share : 0;
}

double count_steps(const Network& network, double window, double start, std::optional<double> end) {
  return network.temporal() ? Timeline(network, window, start, end).steps() : 0;
}

}  // namespace transnn
