#pragma once

#include <string_view>

#include "settings/keys.hpp"

// An experiment's clock time, applied to its network. Each throws `InputError`.
namespace transnn::program {

/// What cuts contacts into steps, and nothing else.
ModelSettings timing_settings(const Experiment& experiment, const LoadedNetwork& loaded);

/// The seconds in one unit of a temporal network's times.
std::optional<double> unit_seconds(const Experiment& experiment, const LoadedNetwork& loaded);

/// model.step_length alone, which is all that a generated network has.
StepLength given_step_length(const Experiment& experiment);

/// The window, or else model.step_length.
StepLength step_length(const Experiment& experiment, const LoadedNetwork& loaded);

/// A key's value with a number in the place of each span and each chance that is text.
Value in_steps(const Key& key, const Value& value, const StepLength& step);

/// The number of a key that may be text, such as model.steps. Nothing if it is not set.
template <typename Number>
std::optional<Number> key_in_steps(const Experiment& experiment, std::string_view name,
                                   const StepLength& step) {
  const Key key = find_key(name);
  const std::optional<double> number = in_steps(key, key.get(experiment), step).number();
  return number ? std::optional(static_cast<Number>(*number)) : std::nullopt;
}

}  // namespace transnn::program
