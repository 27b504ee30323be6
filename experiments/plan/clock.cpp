#include "plan/clock.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/times/zones.hpp"
#include "model/probability.hpp"
#include "text/durations.hpp"

namespace transnn::program {
namespace {

// Seconds of a span, or since 1970 of a date whose order is plain.
std::optional<double> seconds_of(const std::string& text, const LoadedNetwork& loaded,
                                 const std::string& key) {
  const std::optional<files::WrittenDate> date = files::scan_date(text);
  if (!date || date->either_order || key == "network.window") return files::parse_duration(text);
  const std::optional<double> day = files::start_of_day(date->year, date->month, date->day);
  if (!day) return std::nullopt;
  const std::string& zone = loaded.network.timezone;
  return files::Zones(key, zone.empty() ? loaded.reading.options.timezone : zone)
      .instant(*day + date->clock.value_or(0), date->zone, text, 0);
}

// A key's number, or else its text in the unit of the network's times.
std::optional<double> time_of(std::optional<double> number, const std::string& text,
                              const Experiment& experiment, const LoadedNetwork& loaded,
                              const std::string& key) {
  if (number || text.empty()) return number;
  const std::optional<double> seconds = seconds_of(text, loaded, key);
  if (!seconds) {
    refuse_key(key,
               fmt::format(R"(is {}; it must be a number without quotes, or text such as "{}")",
                           toml_text(text), key == "network.window" ? "20 s" : "2024-01-31 09:30"));
  }
  const Network& network = loaded.network;
  if (!network.temporal()) return seconds;
  if (const auto unit = unit_seconds(experiment, loaded)) return *seconds / *unit;
  refuse_key(
      key, fmt::format("is {}, but the times of {} have no unit", toml_text(text), network.origin),
      {{{network.time_kind == TimeKind::numbers ? Setting{"network.time_unit", R"("seconds")"}
                                                : Setting{key, toml_text(*seconds)}},
        "if they are seconds"},
       advice("give a number in their unit")});
}

// The window, the start and the end.
ModelSettings cut_of_times(const Experiment& experiment, const LoadedNetwork& loaded) {
  const NetworkKeys& keys = experiment.network;
  ModelSettings timing{
      .window = time_of(keys.window, keys.window_text, experiment, loaded, "network.window"),
      .start = time_of(keys.start, keys.start_text, experiment, loaded, "network.start"),
      .repeat = keys.repeat,
      .end = time_of(keys.end, keys.end_text, experiment, loaded, "network.end")};
  const std::optional<double> step = given_step_length(experiment).seconds;
  const std::optional<double> unit = unit_seconds(experiment, loaded);
  if (!step || !unit || !loaded.network.temporal()) return timing;
  if (!timing.window) timing.window = *step / *unit;
  if (std::abs(*timing.window * *unit - *step) > 1e-12 * *step) {
    refuse_key(
        "model.step_length",
        fmt::format("is {}, but network.window makes a step {} long",
                    toml_text(experiment.model.step_length), span_text(*timing.window * *unit)),
        {advice("remove one of them")});
  }
  return timing;
}

std::size_t steps_of_a_day(const StepLength& step) {
  if (!step.seconds) {
    refuse_key("network.calendar", "counts in days, but the length of a step is not known",
               step.to_know);
  }
  const double steps = length_in_steps("1 day", step, "network.calendar");
  if (steps == std::floor(steps)) return static_cast<std::size_t>(std::min(steps, 0x1p53));
  refuse_key("network.calendar",
             fmt::format("counts in days, but a day has {:.10g} steps of {}", steps,
                         span_text(*step.seconds)),
             {{{{step.key}}, "to a step that divides a day"}});
}

}  // namespace

std::optional<double> unit_seconds(const Experiment& experiment, const LoadedNetwork& loaded) {
  const TimeKind kind = loaded.network.time_kind;
  if (kind == TimeKind::seconds || kind == TimeKind::days) return 1;
  for (const std::string* given :
       {&experiment.network.time_unit, &loaded.reading.options.time_unit}) {
    if (!given->empty()) return files::seconds_in_unit(*given);
  }
  const auto column = std::ranges::find(loaded.reading.columns, "time", &Column::role);
  return column != loaded.reading.columns.end() ? files::unit_of_column(column->name)
                                                : std::nullopt;
}

ModelSettings timing_settings(const Experiment& experiment, const LoadedNetwork& loaded) {
  ModelSettings timing = cut_of_times(experiment, loaded);
  timing.calendar.days = experiment.network.calendar;
  if (!timing.calendar.days.empty() && loaded.network.temporal()) {
    timing.calendar.day_steps = steps_of_a_day(step_length(experiment, loaded));
  }
  return timing;
}

StepLength given_step_length(const Experiment& experiment) {
  const std::string& text = experiment.model.step_length;
  if (text.empty()) return {};
  const double seconds = parse_span(text).value_or(0);
  if (seconds > 0) return {seconds};
  refuse_key("model.step_length",
             fmt::format(R"(is {}; it must be a span such as "6 h" or "1 day")", toml_text(text)));
}

StepLength step_length(const Experiment& experiment, const LoadedNetwork& loaded) {
  const Network& network = loaded.network;
  StepLength step = given_step_length(experiment);
  if (!network.temporal()) return step;
  step.key = "network.window";
  const std::optional<double> unit = unit_seconds(experiment, loaded);
  if (!unit) {
    const Remedy by_unit{{{"network.time_unit", R"("seconds")"}},
                         fmt::format("if the times of {} are seconds", network.origin)};
    if (network.time_kind == TimeKind::numbers)
      step.to_know = {by_unit, {{{"network.time_unit"}}, "to their unit"}};
    return step;
  }
  std::optional<double> window = cut_of_times(experiment, loaded).window;
  if (!window) window = implied_window(network);
  if (window) step.seconds = *window * *unit;
  step.to_know = {{{{"network.window"}}, "to the length of a step"}};
  return step;
}

Value in_steps(const Key& key, const Value& value, const StepLength& step) {
  if (const auto* entries = value.as<Value::Entries>(); entries != nullptr && !key.parts.empty()) {
    Value::Entries table = *entries;
    for (auto& [name, entry] : table) {
      if (const Key* known = key.part(name)) {
        Key part = *known;
        part.name = fmt::format("{}.{}", key.name, name);
        entry = in_steps(part, entry, step);
      }
    }
    return table;
  }
  const auto* text = value.as<std::string>();
  if (text == nullptr) return value;
  if (key.kind == Kind::span) return whole_steps(*text, step, key.name);
  if (key.kind == Kind::real_span) return length_in_steps(*text, step, key.name);
  return key.kind == Kind::chance ? Value(chance_in_step(*text, step, key.name)) : value;
}

}  // namespace transnn::program
