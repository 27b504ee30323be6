// Limits for the mean of a bounded quantity that hold for any number of observations, however rare
// its extreme values are. They test by betting: a gambler stakes a share of the capital on each
// observation exceeding the claimed mean. If the claim is true the game is at best fair, so by
// Markov's inequality the capital grows k-fold with probability at most 1 / k.
#pragma once

#include "transnn/intervals.hpp"

namespace transnn::validation {

/// Each side misses with probability at most `tail`.
Interval guaranteed_interval(const Moments& moments, double tail);

/// The p-value of "the true mean is at most `claimed`".
double guaranteed_at_most(const Moments& moments, double claimed);
/// The p-value of "the true mean is at least `claimed`".
double guaranteed_at_least(const Moments& moments, double claimed);
/// The p-value of "the true mean of `smaller` is at most that of `larger`".
double guaranteed_in_order(const Moments& smaller, const Moments& larger);

}  // namespace transnn::validation
