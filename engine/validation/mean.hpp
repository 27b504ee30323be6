// Approximate intervals for the mean of a bounded quantity, from its sample moments. They can miss
// values that are too rare to have been drawn, so no verdict rests on them: see betting.hpp.
//
// Gaffke's bound is a quantile of the randomly weighted mean of the observations and one more at an
// extreme. Here the law of that mean is taken as the beta law with the same two moments. That gives
// Clopper-Pearson exactly for a quantity with two values, and the normal interval for many
// well-spread observations.
#pragma once

#include <span>
#include <vector>

#include "transnn/intervals.hpp"

namespace transnn::validation {

using transnn::Moments;

/// Adds one observation, by Welford's method.
void observe(Moments& moments, double value);

/// Of a histogram with so many observations, at least one, each worth `share` of an independent
/// one.
Moments moments_of(std::span<const Frequency> frequencies, std::uint64_t count, Interval possible,
                   double share = 1);

/// The least total that `percent` of the trajectories do not exceed.
double percentile(std::span<const Frequency> totals, std::uint64_t trajectories, unsigned percent);

/// The moments of minus the quantity.
Moments negated(const Moments& moments);

/// Each side misses with probability about `tail`.
Interval mean_interval(const Moments& moments, double tail);

/// The mean with that interval, in units of `unit`.
Estimate mean_estimate(const Moments& moments, double unit, double tail);

/// Those of the consecutive steps of one quantity. An interval is never narrower than alone.
std::vector<Estimate> mean_estimates(std::span<const Moments> steps, double unit, double tail);

}  // namespace transnn::validation
