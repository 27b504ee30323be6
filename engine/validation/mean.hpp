// Intervals for the mean of a bounded quantity, from its sample moments.
//
// Gaffke's bound is a quantile of the randomly weighted mean of the observations and one more at an
// extreme. Here the law of that mean is taken as the beta law with the same two moments. That gives
// Clopper-Pearson exactly for a quantity with two values, and the normal interval for many
// well-spread observations.
#pragma once

#include "transnn/intervals.hpp"

namespace transnn::validation {

struct Moments {
  double count = 0;
  double mean = 0;
  double variance = 0;  ///< With `count` as the divisor.
  Interval observed{};  ///< The least and greatest observation.
  Interval possible{};  ///< The least and greatest value that one could have.
};

/// Adds one observation, by Welford's method.
void observe(Moments& moments, double value);

/// Each side misses with probability about `tail`.
Interval mean_interval(const Moments& moments, double tail);

/// The p-value of "the true mean is at most `claimed`".
double mean_at_most(const Moments& moments, double claimed);
/// The p-value of "the true mean is at least `claimed`".
double mean_at_least(const Moments& moments, double claimed);
/// The p-value of "the true mean of `smaller` is at most that of `larger`".
double means_in_order(const Moments& smaller, const Moments& larger);

}  // namespace transnn::validation
