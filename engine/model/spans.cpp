#include "transnn/spans.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "base/messages.hpp"
#include "model/probability.hpp"
#include "text/durations.hpp"
#include "text/numbers.hpp"

namespace transnn {
namespace {

struct ClockUnit {
  double seconds;
  std::string_view name;
  std::string_view symbol;
};

constexpr std::array<ClockUnit, 4> clock_units{
    {{86'400, "days", "days"}, {3600, "hours", "h"}, {60, "minutes", "min"}, {1, "seconds", "s"}}};

// Decimal spans such as "0.1 h" are not exact in binary.
bool is_nearly_whole(double number) {
  return std::abs(number - std::round(number)) <= 1e-12 * std::abs(number);
}

double known_seconds(const StepLength& step, std::string_view key, const std::string& text,
                     std::string alternative) {
  if (step.seconds) return *step.seconds;
  std::vector<Remedy> remedies = step.to_know;
  remedies.push_back(advice(std::move(alternative)));
  refuse_key(key, fmt::format("is {}, but the length of a step is not known", files::excerpt(text)),
             std::move(remedies));
}

}  // namespace

std::optional<double> parse_span(std::string_view text) {
  const std::optional<double> seconds = files::parse_duration(files::trim(text));
  return seconds && std::isfinite(*seconds) ? seconds : std::nullopt;
}

std::optional<TimedChance> parse_timed_chance(std::string_view text) {
  const std::string plain = files::lower(text);
  for (const std::string_view mark : {"per", "/"}) {
    const std::size_t at = plain.find(mark);
    if (at == std::string::npos) continue;
    const std::string_view time = files::trim(std::string_view(plain).substr(at + mark.size()));
    const auto probability = files::parse_cell_number(files::trim(text.substr(0, at)), false);
    const std::optional<double> unit = files::seconds_in_unit(time);
    const double seconds = unit ? *unit : parse_span(time).value_or(0);
    if (probability && seconds > 0) return TimedChance{*probability, seconds};
  }
  return std::nullopt;
}

std::string span_text(double seconds) {
  if (seconds == clock_units.front().seconds) return "1 day";
  for (const ClockUnit& unit : clock_units) {
    const double count = seconds / unit.seconds;
    if (count >= 1 && is_nearly_whole(count)) return fmt::format("{:.0f} {}", count, unit.symbol);
  }
  return fmt::format("{:.13g} s", seconds);
}

double length_in_steps(const Span& span, const StepLength& step, std::string_view key) {
  if (span.text.empty()) return span.number;
  const std::optional<double> seconds = parse_span(span.text);
  if (!seconds) {
    refuse_key(key, fmt::format(R"(is {}; it must be a number of steps, or a span such as "6 h")",
                                files::excerpt(span.text)));
  }
  const double steps = *seconds / known_seconds(step, key, span.text, "give a number of steps");
  return is_nearly_whole(steps) ? std::round(steps) : steps;
}

std::size_t whole_steps(const Span& span, const StepLength& step, std::string_view key) {
  const double steps = length_in_steps(span, step, key);
  const std::string shown =
      span.text.empty() ? fmt::format("{}", span.number) : files::excerpt(span.text);
  if (!(steps >= 0 && steps < 0x1p53)) {
    refuse_key(key, fmt::format("is {}; it must lie between 0 and 2^53 steps", shown));
  }
  if (steps == std::floor(steps)) return static_cast<std::size_t>(steps);
  if (span.text.empty()) refuse_key(key, fmt::format("is {}; it must be a whole number", shown));
  const double seconds = step.seconds.value_or(0);
  std::vector<Remedy> remedies;
  for (const double near : {std::floor(steps), std::ceil(steps)}) {
    if (near > 0)
      remedies.push_back({{{std::string(key), files::toml_string(span_text(near * seconds))}}});
  }
  remedies.push_back({{{step.key}}, "to a step that divides it"});
  refuse_key(key,
             fmt::format("is {}, which is {:.10g} steps of {}; it must be a whole number of steps",
                         shown, steps, span_text(seconds)),
             std::move(remedies));
}

double chance_in_step(const StepChance& chance, const StepLength& step, std::string_view key) {
  if (chance.text.empty()) return chance.number;
  const std::optional<TimedChance> timed = parse_timed_chance(chance.text);
  if (!timed || !is_probability(timed->probability)) {
    refuse_key(key, fmt::format(R"(is {}; it must be a probability, or one such as "0.2 per day")",
                                files::excerpt(chance.text)));
  }
  const double seconds = known_seconds(step, key, chance.text, "give the chance for one step");
  if (seconds == timed->seconds) return timed->probability;
  return 0.0 - std::expm1(std::log1p(-timed->probability) * (seconds / timed->seconds));
}

TimeAxis time_axis(std::optional<double> step_seconds, std::size_t steps) {
  if (!step_seconds) return {};
  const double reach = std::max(*step_seconds, *step_seconds * static_cast<double>(steps) / 3);
  const ClockUnit* unit = clock_units.data();
  while (unit != &clock_units.back() && unit->seconds > reach) ++unit;
  return {std::string(unit->name), *step_seconds / unit->seconds};
}

}  // namespace transnn
