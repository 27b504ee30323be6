#pragma once

namespace transnn {

/// What a vaccination must gain to be chosen. It costs 1, and ties go to not vaccinating: the
/// excess keeps rounding from breaking them the other way.
inline constexpr double tie_excess = 0x1p-36;
inline constexpr double vaccination_price = 1 + tie_excess;

}  // namespace transnn
