// Approximate intervals for the mean of a bounded quantity, from its sample moments. They can miss
// values that are too rare to have been drawn, so no verdict rests on them: see betting.hpp.
//
// Gaffke's bound is a quantile of the randomly weighted mean of the observations and one more at an
// extreme. Here the law of that mean is taken as the beta law with the same two moments. That gives
// Clopper-Pearson exactly for a quantity with two values, and the normal interval for many
// well-spread observations.
#pragma once

#include "transnn/intervals.hpp"

namespace transnn::validation {

using transnn::Moments;

/// Adds one observation, by Welford's method.
void observe(Moments& moments, double value);

/// The moments of minus the quantity.
Moments negated(const Moments& moments);

/// Each side misses with probability about `tail`.
Interval mean_interval(const Moments& moments, double tail);

}  // namespace transnn::validation
