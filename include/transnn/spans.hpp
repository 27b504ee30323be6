#pragma once

#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "transnn/error.hpp"

// Clock time in settings. It becomes steps, and chances for each step, once the step is known.
namespace transnn {

/// A number, or else text that gives one. `Meaning` only keeps the two uses apart.
template <typename Meaning>
struct NumberOrText {
  double number = 0;
  std::string text{};  ///< Unless it is empty, it replaces `number`.

  NumberOrText() = default;
  NumberOrText(double given) : number(given) {}
  template <std::integral Whole>
  NumberOrText(Whole given) : number(static_cast<double>(given)) {}
  NumberOrText(std::string given) : text(std::move(given)) {}
  NumberOrText(const char* given) : text(given) {}
  bool operator==(const NumberOrText&) const = default;
};

/// A number of steps, or text such as "20 s", "6 h" or "2.5 days".
using Span = NumberOrText<struct SpanMeaning>;
/// A chance for each step, or text such as "0.2 per day" or "0.01 per 6 h".
using StepChance = NumberOrText<struct StepChanceMeaning>;

/// How long a step is on the clock.
struct StepLength {
  std::optional<double> seconds{};
  /// Where it is not known: the settings that would say it, and the one that makes it shorter.
  std::vector<Remedy> to_know = {{{{"model.step_length"}}, R"(to a span such as "1 day")"}};
  std::string key = "model.step_length";
};

/// The chance `probability` of at least one event in `seconds`.
struct TimedChance {
  double probability = 0;
  double seconds = 0;
};

/// The seconds of a span's text. Months and years have no fixed length, so they give none.
std::optional<double> parse_span(std::string_view text);
/// Reads "p per day", "p per 6 h" or "p/day". The probability may lie outside [0, 1].
std::optional<TimedChance> parse_timed_chance(std::string_view text);
/// Text that `parse_span` reads back, in the largest unit that keeps it short: "90 min", "2 days".
std::string span_text(double seconds);

// `key` is the whole name, such as "measures.closure.lasts". Each of these throws `InputError` for
// text that it cannot read, or that needs a step's length which is not known.

/// The span in steps, whole or not, as for the mean of a period.
double length_in_steps(const Span& span, const StepLength& step, std::string_view key);
/// It also refuses a span that is negative or no whole number of steps.
std::size_t whole_steps(const Span& span, const StepLength& step, std::string_view key);
/// "p per day" is 1 - (1 - p)^(step / day). A number is returned as it is.
double chance_in_step(const StepChance& chance, const StepLength& step, std::string_view key);

/// The unit in which a chart shows time: step k is at k x `per_step`.
struct TimeAxis {
  std::string unit = "step";  ///< Or "seconds", "minutes", "hours" or "days".
  double per_step = 1;
};

/// The largest unit that these steps fill at least three times, or that fits into one step.
TimeAxis time_axis(std::optional<double> step_seconds, std::size_t steps);

}  // namespace transnn
