#include "validation/mean.hpp"

#include <algorithm>
#include <cmath>

#include "validation/beta.hpp"

namespace transnn::validation {
namespace {

/// `origin + width * Beta(a, b)`
struct ScaledBeta {
  double origin = 0;
  double width = 0;
  double a = 0;
  double b = 0;
};

/// The law whose lower quantiles bound the mean from below.
ScaledBeta lower_law(const Moments& moments) {
  // While a handful of observations carry all the variance, they say little about how far the next
  // may lie, so the added one goes to the possible extreme.
  constexpr double handful = 5;
  const double range = moments.observed.upper - moments.observed.lower;
  const bool is_well_spread =
      range > 0 && moments.count * moments.variance >= handful * range * range;
  const double origin = is_well_spread ? moments.observed.lower : moments.possible.lower;
  const double width = moments.observed.upper - origin;
  if (width <= 0) return {origin, 0, 0, 1};
  const double size = moments.count + 1;
  const double share = moments.count / size;
  const double old_mean = std::clamp((moments.mean - origin) / width, 0.0, 1.0);
  const double mean = share * old_mean;
  // Where the squares left the range of a double, the largest possible variance stands in.
  const double old_variance = !std::isnormal(width * width) || !std::isfinite(moments.variance)
                                  ? old_mean * (1 - old_mean)
                                  : moments.variance / (width * width);
  const double variance = share * (old_variance + old_mean * old_mean / size);
  if (variance == 0) return {origin, 0, 0, 1};
  // The weighted mean has the variance `variance / (size + 1)`.
  const double concentration = std::max(mean * (1 - mean) / variance * (size + 1) - 1, size);
  return {origin, width, mean * concentration, (1 - mean) * concentration};
}

double lower_limit(const Moments& moments, double tail) {
  const ScaledBeta law = lower_law(moments);
  return std::min(law.origin + law.width * beta_lower_quantile(law.a, law.b, tail), moments.mean);
}

}  // namespace

void observe(Moments& moments, double value) {
  if (moments.count == 0) moments.observed = {value, value};
  moments.observed = {std::min(moments.observed.lower, value),
                      std::max(moments.observed.upper, value)};
  const double deviation = value - moments.mean;
  moments.mean += deviation / ++moments.count;
  moments.variance += (deviation * (value - moments.mean) - moments.variance) / moments.count;
}

Moments negated(const Moments& moments) {
  return {moments.count,
          -moments.mean,
          moments.variance,
          {-moments.observed.upper, -moments.observed.lower},
          {-moments.possible.upper, -moments.possible.lower}};
}

Interval mean_interval(const Moments& moments, double tail) {
  return {lower_limit(moments, tail), 0 - lower_limit(negated(moments), tail)};
}

}  // namespace transnn::validation
