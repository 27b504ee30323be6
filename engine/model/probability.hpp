#pragma once

#include <fmt/format.h>

#include <string_view>

#include "transnn/error.hpp"

namespace transnn {

/// Throws the `InputError` "<key> <fault>" with this key.
[[noreturn]] inline void refuse_key(std::string_view key, std::string_view fault,
                                    std::vector<Remedy> remedies = {}) {
  throw InputError(Refusal{.key = std::string(key),
                           .problem = fmt::format("{} {}", key, fault),
                           .remedies = std::move(remedies)});
}

/// False for NaN.
inline bool is_probability(double value) { return value >= 0 && value <= 1; }

/// Throws `InputError` unless the key's value lies in [0, 1].
inline void require_probability(double value, std::string_view key) {
  if (!is_probability(value)) {
    refuse_key(key, fmt::format("is {}; it must lie between 0 and 1", value));
  }
}

/// 1 - (1 - a)(1 - b), in a form that keeps tiny probabilities accurate and never exceeds 1.
inline double either(double a, double b) { return a + (1 - a) * b; }

}  // namespace transnn
