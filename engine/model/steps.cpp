// Settles a model's number of steps, and the window, start and end of its contacts.
#include <fmt/format.h>

#include <cmath>

#include "model/calendar.hpp"
#include "model/probability.hpp"
#include "model/timeline.hpp"
#include "text/dates.hpp"

namespace transnn {
namespace {

Setting number_setting(std::string key, double value) {
  return {std::move(key), fmt::format("{}", value)};
}

// A contact with no start that ends at the earliest time still gets a step.
double default_start(const Network& network, double window) {
  const double first = recorded_span(network).first;
  for (std::size_t i = 0; i < network.ends.size() && std::isinf(network.times[i]); ++i) {
    if (network.ends[i] == first) return first - window;
  }
  return first;
}

Refusal window_need(const Network& network) {
  const TimeRange span = recorded_span(network);
  const double window = suggested_window(network);
  const double steps = count_steps(network, window, default_start(network, window));
  return {
      .key = "network.window",
      .problem = fmt::format(
          "the times of {} run from {} to {}{}, and do not say how long a step is, which sets the "
          "disease's time scale",
          network.origin, span.first, span.last,
          network.time_kind == TimeKind::seconds ? " seconds" : ""),
      .remedies = {{{number_setting("network.window", window)},
                    fmt::format("for {} step{}", steps, steps == 1 ? "" : "s")},
                   advice("give the length of time for which your probabilities hold")}};
}

// A cycle of whole days, since contacts follow the time of day.
Remedy cycle_remedy(const Network& network, double start) {
  const double span = recorded_span(network).last - start;
  if (span < 0 || (network.time_kind != TimeKind::seconds && span <= 10'000)) {
    return {{{"network.end"}}, "to the time at which they start over"};
  }
  const double days = std::floor(span / files::seconds_a_day) + 1;
  return {{number_setting("network.end", start + days * files::seconds_a_day)},
          fmt::format("to start over every {} hours{}", days * 24,
                      network.time_kind == TimeKind::seconds ? "" : " if the times are seconds")};
}

std::vector<Refusal> static_needs(const Network& network, const ModelSettings& settings) {
  std::vector<Refusal> needs;
  for (const auto& [key, given] : {std::pair{"network.window", settings.window.has_value()},
                                   {"network.start", settings.start.has_value()},
                                   {"network.end", settings.end.has_value()},
                                   {"network.repeat", settings.repeat},
                                   {"network.calendar", !settings.calendar.days.empty()}}) {
    if (!given) continue;
    needs.push_back({.key = key,
                     .problem = fmt::format("{} is set, but {} has no {}", key, network.origin,
                                            network.links.empty() ? "links" : "times"),
                     .remedies = {advice("remove it")}});
  }
  if (!settings.steps) {
    needs.push_back({.key = "model.steps",
                     .problem = network.origin + " is static, so the number of steps must be given",
                     .remedies = {{{{"model.steps"}}}}});
  }
  return needs;
}

[[noreturn]] void refuse_steps(const Network& network, const ModelSettings& settings, double span) {
  Remedy repeat{{{"network.repeat", "true"}}, "to start them over"};
  if (!settings.end && !implied_window(network)) {
    const Remedy cycle = cycle_remedy(network, settings.start.value_or(0));
    repeat = {{repeat.settings.front(), cycle.settings.front()}, cycle.purpose};
  }
  refuse_key(
      "model.steps",
      fmt::format("is {}, but the contacts of {} end after {} steps of {} time units",
                  settings.steps.value_or(0), network.origin, span, settings.window.value_or(1)),
      {{{{"model.steps", fmt::format("{:.0f}", span)}}},
       repeat,
       {{{"network.calendar"}}, "to repeat whole days"}});
}

void resolve_span(const Network& network, ModelSettings& settings) {
  const double window = settings.window ? *settings.window : implied_window(network).value_or(1);
  if (!(window > 0) || !std::isfinite(window)) {
    refuse_key("network.window", fmt::format("is {}; it must be a positive number", window));
  }
  const double start = settings.start ? *settings.start : default_start(network, window);
  if (settings.end && !(*settings.end > start && std::isfinite(*settings.end))) {
    refuse_key("network.end",
               fmt::format("is {}; it must be a time after the start, {}", *settings.end, start));
  }
  const double span = std::isfinite(start) ? count_steps(network, window, start, settings.end) : 0;
  if (!(span >= 1)) {
    const TimeRange recorded = recorded_span(network);
    refuse_key("network.start", fmt::format("is {}; the times of {} run from {} to {}", start,
                                            network.origin, recorded.first, recorded.last));
  }
  settings.start = start;
  settings.window = window;
  if (!settings.calendar.days.empty()) return resolve_calendar(network, settings);
  if (span > static_cast<double>(max_steps) && (!settings.steps || settings.repeat)) {
    const double enough = std::max(suggested_window(network),
                                   window * std::pow(10, std::ceil(std::log10(span / max_steps))));
    throw InputError(Refusal{
        .key = "network.window",
        .problem = fmt::format("{} spans {} steps of {} time units, and the limit is {}",
                               network.origin, span, window, max_steps),
        .remedies = {{{number_setting("network.window", enough)}, "or another longer step"}}});
  }
  if (!settings.steps) settings.steps = static_cast<std::size_t>(span);
  if (static_cast<double>(*settings.steps) > span && !settings.repeat) {
    refuse_steps(network, settings, span);
  }
}

}  // namespace

std::vector<Refusal> timing_needs(const Network& network, const ModelSettings& settings) {
  if (!network.temporal()) return static_needs(network, settings);
  const bool lacks_end = settings.repeat && !settings.end && settings.calendar.days.empty();
  std::vector<Refusal> needs;
  if ((settings.window && !lacks_end) || implied_window(network)) return needs;
  if (!settings.window) needs.push_back(window_need(network));
  if (lacks_end) {
    const TimeRange span = recorded_span(network);
    needs.push_back(
        {.key = "network.repeat",
         .problem = fmt::format("network.repeat is true, but the last contact of {}, at {}, does "
                                "not say when the contacts start over",
                                network.origin, span.last),
         .remedies = {cycle_remedy(network, settings.start.value_or(span.first))}});
  }
  return needs;
}

ModelSettings resolve_steps(const Network& network, ModelSettings settings) {
  if (settings.steps && (*settings.steps == 0 || *settings.steps > max_steps)) {
    refuse_key("model.steps",
               fmt::format("is {}; it must lie between 1 and {}", *settings.steps, max_steps));
  }
  if (const auto needs = timing_needs(network, settings); !needs.empty()) {
    throw InputError(needs.front());
  }
  if (network.temporal()) resolve_span(network, settings);
  return settings;
}

}  // namespace transnn
