#pragma once

#include <fmt/format.h>

#include <string_view>

#include "transnn/error.hpp"

namespace transnn {

/// False for NaN.
inline bool is_probability(double value) { return value >= 0 && value <= 1; }

/// Throws `InputError`, calling the value `name`, unless it lies in [0, 1].
inline void require_probability(double value, std::string_view name) {
  if (!is_probability(value)) {
    throw InputError(fmt::format("{} is {}; it must lie between 0 and 1", name, value));
  }
}

/// 1 - (1 - a)(1 - b), in a form that keeps tiny probabilities accurate and never exceeds 1.
inline double either(double a, double b) { return a + (1 - a) * b; }

}  // namespace transnn
