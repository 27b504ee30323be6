// What a temporal network's times say of the length of a step.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "model/timeline.hpp"
#include "text/dates.hpp"

namespace transnn {
namespace {

// The distinct times at which a contact starts or ends, ascending.
std::vector<double> moments_of(const Network& network) {
  std::vector<double> moments;
  std::ranges::unique_copy(network.times, std::back_inserter(moments));
  if (network.ends.empty()) return moments;
  moments.insert(moments.end(), network.ends.begin(), network.ends.end());
  std::erase_if(moments, [](double time) { return std::isinf(time); });
  std::ranges::sort(moments);
  moments.erase(std::unique(moments.begin(), moments.end()), moments.end());
  return moments;
}

// The greatest common divisor of the gaps in units of 1 / `scale`; nothing if one is no multiple.
std::optional<std::int64_t> common_gap(std::span<const double> times, double scale) {
  std::int64_t divisor = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double gap = (times[i] - times[i - 1]) * scale;
    const double slack = rounding_slack(times[i], times[i - 1]) * scale;
    if (!(gap < 0x1p62) || std::abs(gap - std::round(gap)) > slack) return std::nullopt;
    divisor = std::gcd(divisor, std::llround(gap));
  }
  return divisor;
}

bool are_step_numbers(std::span<const double> moments) {
  const auto is_whole = [](double time) { return time == std::floor(time); };
  return !moments.empty() && std::ranges::all_of(moments, is_whole) &&
         moments.back() - moments.front() + 1 <= 2 * static_cast<double>(moments.size());
}

}  // namespace

TimeRange recorded_span(const Network& network) {
  TimeRange span{HUGE_VAL, -HUGE_VAL};
  const auto first = std::ranges::upper_bound(network.times, -HUGE_VAL);
  const auto end = std::ranges::lower_bound(network.times, HUGE_VAL);
  if (first < end) span = {*first, end[-1]};
  for (const double time : network.ends) {
    if (std::isfinite(time)) span = {std::min(span.first, time), std::max(span.last, time)};
  }
  return span.first <= span.last ? span : TimeRange{};
}

double default_window(const Network& network) {
  const std::vector<double> times = moments_of(network);
  double scale = 1;
  for (int decimals = 0; decimals <= 15; ++decimals, scale *= 10) {
    if (const auto divisor = common_gap(times, scale)) {
      return *divisor == 0 ? 1 : static_cast<double>(*divisor) / scale;
    }
  }
  // The gaps have no common divisor in decimals: the smallest keeps every two times apart.
  double smallest = std::numeric_limits<double>::max();
  for (std::size_t i = 1; i < times.size(); ++i) {
    smallest = std::min(smallest, times[i] - times[i - 1]);
  }
  return smallest;
}

std::optional<double> implied_window(const Network& network) {
  if (network.time_kind == TimeKind::days) return files::seconds_a_day;
  const bool numbered =
      network.time_kind == TimeKind::steps ||
      (network.time_kind == TimeKind::numbers && are_step_numbers(moments_of(network)));
  return numbered ? std::optional(1.0) : std::nullopt;
}

double suggested_window(const Network& network) {
  constexpr double most_steps = 1000;
  const TimeRange recorded = recorded_span(network);
  const double span = recorded.last - recorded.first;
  const double least = implied_window(network).value_or(default_window(network));
  if (span / least < most_steps) return least;
  // Whole times over a long span are most often seconds: offer minutes, hours, days or weeks.
  if (span > 10'000) {
    for (const double window : {60, 300, 600, 900, 1800, 3600, 21'600, 86'400, 604'800}) {
      if (span / window < most_steps && std::fmod(window / least, 1) == 0) return window;
    }
  }
  for (double power = 1;; power *= 10) {
    for (const double factor : {1, 2, 5}) {
      if (!(span / (least * factor * power) >= most_steps)) return least * factor * power;
    }
  }
}

}  // namespace transnn
