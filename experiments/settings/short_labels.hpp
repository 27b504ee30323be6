#pragma once

#include <string>
#include <vector>

#include "transnn/value.hpp"

namespace transnn::program {

/// A short name for each value of a swept key. A text is itself, and anything else is TOML. Long
/// tables are named by the entries in which they differ, and failing that by their places.
std::vector<std::string> short_labels(const Value::List& values);

}  // namespace transnn::program
