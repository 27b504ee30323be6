#pragma once

namespace transnn {

/// A vaccination is chosen if it gains more than its cost by this share of it. Ties go to not
/// vaccinating, and the excess keeps rounding from breaking them the other way.
inline constexpr double tie_excess = 0x1p-36;

}  // namespace transnn
