#pragma once

#include <span>
#include <string>
#include <string_view>

#include "transnn/settings.hpp"

// A function of the caller's stands in a key as a text, and lies in `Experiment::functions`.
namespace transnn::program {

/// Every job with a function says this.
inline constexpr std::string_view function_notice =
    "this job calls a function of your own, which no file can hold, so its experiment.toml cannot "
    "repeat it and it cannot be resumed";

/// Whether the value is a text from `add_function`.
bool names_function(const Value& value);

/// The function that `value`, which names one, stands for in this key. Throws `InputError` if the
/// experiment lacks it, as one from a file does.
BatchFunction function_of(const Experiment& experiment, std::string_view key, const Value& value,
                          std::span<const std::string> labels);

}  // namespace transnn::program
