#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <utility>

namespace transnn::radius {

/// The number `digits` 2^(256 `scale`). A product of weights along a path of a million nodes fits.
struct Wide {
  static constexpr std::int64_t scale_of_zero = -(std::int64_t{1} << 60);
  double digits = 0;  ///< 0, or between 2^-128 and 2^128 in size.
  std::int64_t scale = scale_of_zero;
};

inline Wide make_wide(double digits, std::int64_t scale) {
  if (std::abs(digits) > 0x1p128) return {digits * 0x1p-256, scale + 1};
  if (std::abs(digits) >= 0x1p-128) return {digits, scale};
  return digits == 0 ? Wide{} : Wide{digits * 0x1p256, scale - 1};
}

inline Wide wide_exp(double logarithm) {
  constexpr double unit = 256 * std::numbers::ln2;
  if (!std::isfinite(logarithm)) return {};
  const double scale = std::round(logarithm / unit);
  return make_wide(std::exp(logarithm - scale * unit), static_cast<std::int64_t>(scale));
}

inline Wide operator*(Wide one, Wide other) {
  return make_wide(one.digits * other.digits, one.scale + other.scale);
}

inline Wide operator/(Wide one, Wide other) {
  return make_wide(one.digits / other.digits, one.scale - other.scale);
}

inline Wide operator+(Wide one, Wide other) {
  if (one.scale == other.scale) return make_wide(one.digits + other.digits, one.scale);
  if (one.scale < other.scale) std::swap(one, other);
  if (one.scale > other.scale + 1) return one;
  return make_wide(one.digits + other.digits * 0x1p-256, one.scale);
}

inline Wide operator-(Wide one, Wide other) { return one + Wide{-other.digits, other.scale}; }

}  // namespace transnn::radius
