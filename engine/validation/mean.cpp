#include "validation/mean.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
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

/// While a handful of observations carry all the variance, they say little about how far the next
/// may lie.
bool is_well_spread(const Moments& moments) {
  constexpr double handful = 5;
  const double range = moments.observed.upper - moments.observed.lower;
  return range > 0 && moments.count * moments.variance >= handful * range * range;
}

/// The law whose lower quantiles bound the mean from below, with the added observation at `origin`.
ScaledBeta lower_law(const Moments& moments, double origin) {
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

/// The added observation goes this share of the way from the observed extreme to the possible one,
/// and all of it unless the observations are well spread.
double lower_limit(const Moments& moments, double reach, double tail) {
  double origin = is_well_spread(moments) ? moments.observed.lower : moments.possible.lower;
  if (reach > 0) origin += reach * (moments.possible.lower - origin);
  const ScaledBeta law = lower_law(moments, origin);
  return std::min(law.origin + law.width * beta_lower_quantile(law.a, law.b, tail), moments.mean);
}

Estimate estimate_with(const Moments& moments, double reach, double unit, double tail) {
  return {moments.mean / unit,
          {lower_limit(moments, reach, tail) / unit,
           (0 - lower_limit(negated(moments), reach, tail)) / unit}};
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

Moments moments_of(std::span<const Frequency> frequencies, std::uint64_t count, Interval possible,
                   double share) {
  const auto size = static_cast<double>(count);
  WideInt sum = 0;
  for (const Frequency& one : frequencies) sum += WideInt{one.infected} * one.trajectories;
  const double mean = static_cast<double>(sum) / size;
  double squares = 0;
  for (const Frequency& one : frequencies) {
    const double deviation = one.infected - mean;
    squares += deviation * deviation * static_cast<double>(one.trajectories);
  }
  const Interval observed = {static_cast<double>(frequencies.front().infected),
                             static_cast<double>(frequencies.back().infected)};
  return {share * size, mean, squares / size, observed, possible};
}

double percentile(std::span<const Frequency> totals, std::uint64_t trajectories, unsigned percent) {
  std::uint64_t so_far = 0;
  for (const Frequency& total : totals) {
    so_far += total.trajectories;
    if (so_far * 100 >= trajectories * percent) return total.infected;
  }
  return totals.back().infected;
}

Moments negated(const Moments& moments) {
  return {moments.count,
          -moments.mean,
          moments.variance,
          {-moments.observed.upper, -moments.observed.lower},
          {-moments.possible.upper, -moments.possible.lower}};
}

Interval mean_interval(const Moments& moments, double tail) {
  return mean_estimate(moments, 1, tail).interval;
}

Estimate mean_estimate(const Moments& moments, double unit, double tail) {
  return estimate_with(moments, 0, unit, tail);
}

// Near the handful, chance decides between the two kinds of extremes, and an interval would jump to
// and fro. So the possible extremes hold for some steps round one that has them, and then fade.
std::vector<Estimate> mean_estimates(std::span<const Moments> steps, double unit, double tail) {
  const auto size = static_cast<double>(steps.size());
  const double holding = 1 + size / 20;
  const double fading = 1 - std::min(0.25, 20 / size);
  // A step at which nothing varies, such as a fixed start, says nothing of the others.
  std::vector<double> distances(steps.size());
  for (std::size_t step = 0; step < steps.size(); ++step) {
    const double after_last = step > 0 ? distances[step - 1] + 1 : HUGE_VAL;
    distances[step] = steps[step].variance > 0 && !is_well_spread(steps[step]) ? 0 : after_last;
  }
  for (std::size_t step = steps.size(); step-- > 1;) {
    distances[step - 1] = std::min(distances[step - 1], distances[step] + 1);
  }
  std::vector<Estimate> estimates(steps.size());
  for_ranges(steps.size(), 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t step = first; step < last; ++step) {
      const double reach = std::pow(fading, std::max(0.0, distances[step] - holding));
      estimates[step] = estimate_with(steps[step], reach, unit, tail);
    }
  });
  return estimates;
}

}  // namespace transnn::validation
