#pragma once

#include <string>
#include <string_view>

#include "transnn/network_file.hpp"

// The text of a key for times, as a number in the unit of a network's times. Both functions throw
// `InputError` for other text, and where that unit is unknown.
namespace transnn::files {

/// A span such as "20 s" or "1 h".
double given_span(std::string_view text, const LoadedNetwork& loaded, const std::string& key);

/// A date with its year first or its month in words, or else a span from the time 0.
double given_moment(std::string_view text, const LoadedNetwork& loaded, const std::string& key);

}  // namespace transnn::files
