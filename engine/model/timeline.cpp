#include "model/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "transnn/error.hpp"
#include "transnn/make_model.hpp"

namespace transnn {
namespace {

// How far the difference of two times, each rounded from decimal, can be from its true value.
double rounding_slack(double a, double b) {
  if (a == std::floor(a) && b == std::floor(b)) return 0;
  return 2 * std::numeric_limits<double>::epsilon() * (std::abs(a) + std::abs(b));
}

// The greatest common divisor of the gaps in units of 1 / `scale`; nothing if one is no multiple.
std::optional<std::int64_t> common_gap(std::span<const double> times, double scale) {
  std::int64_t divisor = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] == times[i - 1]) continue;
    const double gap = (times[i] - times[i - 1]) * scale;
    const double slack = rounding_slack(times[i], times[i - 1]) * scale;
    if (!(gap < 0x1p62) || std::abs(gap - std::round(gap)) > slack) return std::nullopt;
    divisor = std::gcd(divisor, std::llround(gap));
  }
  return divisor;
}

void resolve_span(const Network& network, ModelSettings& settings) {
  const Timeline timeline{settings.start.value_or(network.times.front()),
                          settings.window ? *settings.window : default_window(network)};
  if (!(timeline.window > 0) || !std::isfinite(timeline.window)) {
    throw InputError(
        fmt::format("network.window is {}; it must be a positive number", timeline.window));
  }
  if (settings.end && !(*settings.end > timeline.start && std::isfinite(*settings.end))) {
    throw InputError(fmt::format("network.end is {}; it must be a time after the start, {}",
                                 *settings.end, timeline.start));
  }
  const double span = count_steps(network, timeline.window, timeline.start, settings.end);
  if (!std::isfinite(timeline.start) || !(span >= 1)) {
    throw InputError(
        fmt::format("network.start is {}; the times of {} run from {} to {}", timeline.start,
                    network.origin, network.times.front(),
                    network.ends.empty() ? network.times.back() : std::ranges::max(network.ends)));
  }
  if (span > static_cast<double>(max_steps) && (!settings.steps || settings.repeat)) {
    throw InputError(fmt::format(
        "{} spans {} steps of {} time units, and the limit is {}; set a larger network.window "
        "(such as 3600 for hours, where times are seconds)",
        network.origin, span, timeline.window, max_steps));
  }
  if (!settings.steps) settings.steps = static_cast<std::size_t>(span);
  if (static_cast<double>(*settings.steps) > span && !settings.repeat) {
    throw InputError(fmt::format(
        "model.steps is {}, but the contacts of {} end after {} steps of {} time units; lower "
        "model.steps, or set network.repeat = true to start them over",
        *settings.steps, network.origin, span, timeline.window));
  }
  settings.start = timeline.start;
  settings.window = timeline.window;
}

}  // namespace

double Timeline::step_of(double time) const {
  // 0.3 / 0.1 falls just short of 3 in binary, and must still begin step 3.
  const double position = (time - start + rounding_slack(time, start)) / window;
  return std::floor(position + std::abs(position) * 4 * std::numeric_limits<double>::epsilon());
}

double Timeline::share_of_step(double time) const {
  const double position = (time - start) / window;
  const double share = position - step_of(time);
  const double slack = rounding_slack(time, start) / window +
                       std::abs(position) * 4 * std::numeric_limits<double>::epsilon();
  return share > slack ? share : 0;
}

double Timeline::last_step(double time, double end) const {
  return std::max(step_of(time), step_of(end) - (share_of_step(end) == 0 ? 1 : 0));
}

double count_steps(const Network& network, double window, double start, std::optional<double> end) {
  if (!network.temporal()) return 0;
  const Timeline timeline{start, window};
  if (end) return 1 + timeline.last_step(start, *end);
  const double last = network.times.back();
  return 1 + timeline.last_step(last, network.ends.empty() ? last : std::ranges::max(network.ends));
}

double default_window(const Network& network) {
  std::vector<double> moments;
  if (!network.ends.empty()) {
    moments = network.times;
    moments.insert(moments.end(), network.ends.begin(), network.ends.end());
    std::sort(moments.begin(), moments.end());
  }
  const std::vector<double>& times = network.ends.empty() ? network.times : moments;
  double scale = 1;
  for (int decimals = 0; decimals <= 15; ++decimals, scale *= 10) {
    if (const auto divisor = common_gap(times, scale)) {
      return *divisor == 0 ? 1 : static_cast<double>(*divisor) / scale;
    }
  }
  // The gaps have no common divisor in decimals: the smallest keeps every two times apart.
  double smallest = std::numeric_limits<double>::max();
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double gap = times[i] - times[i - 1];
    if (gap > 0) smallest = std::min(smallest, gap);
  }
  return smallest;
}

ModelSettings resolve_steps(const Network& network, ModelSettings settings) {
  if (settings.steps && (*settings.steps == 0 || *settings.steps > max_steps)) {
    throw InputError(
        fmt::format("model.steps is {}; it must lie between 1 and {}", *settings.steps, max_steps));
  }
  if (network.temporal()) {
    resolve_span(network, settings);
  } else if (!settings.steps) {
    throw InputError(fmt::format(
        "{} is static, so the number of steps must be given; set model.steps", network.origin));
  }
  return settings;
}

}  // namespace transnn
