#include "validation/betting.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "validation/mean.hpp"

namespace transnn::validation {
namespace {

constexpr int halvings = 80;

/// The shares that are staked, each with an equal part of the capital. They are fixed before the
/// data are seen, and one of them is near the best for any variance.
std::vector<double> stakes_for(double count) {
  std::vector<double> stakes = {1, 0.9, 0.7};
  while (stakes.back() * stakes.back() * count > 1) {
    stakes.push_back(std::ldexp(4, -static_cast<int>(stakes.size())));
  }
  return stakes;
}

/// The logarithm of a win has a positive third derivative. So of all samples with these moments,
/// the one that wins least has two values: the least observation, and this.
double upper_atom(const Moments& moments) {
  const double width = moments.observed.upper - moments.observed.lower;
  const double reach = moments.mean + moments.variance / (moments.mean - moments.observed.lower);
  // Where the squares left the range of a double, the largest possible variance stands in.
  return std::isnormal(width * width) ? std::fmin(reach, moments.observed.upper)
                                      : moments.observed.upper;
}

double guaranteed_lower(const Moments& moments, double tail) {
  double refuted = std::min(moments.possible.lower, moments.mean);
  double kept = moments.mean;
  for (int halving = 0; halving < halvings; ++halving) {
    const double between = refuted + (kept - refuted) / 2;
    (guaranteed_at_most(moments, between) <= tail ? refuted : kept) = between;
  }
  return refuted;
}

}  // namespace

double guaranteed_at_most(const Moments& moments, double claimed) {
  if (claimed >= moments.mean) return 1;
  const double room = claimed - moments.possible.lower;
  if (room <= 0) return 0;
  const double low = std::min(moments.observed.lower, moments.mean);
  const double high = low < moments.mean ? std::max(upper_atom(moments), moments.mean) : low;
  const double high_share = high > low ? (moments.mean - low) / (high - low) : 1;
  const std::vector<double> stakes = stakes_for(moments.count);
  double capital = 0;
  for (const double stake : stakes) {
    const auto log_wins = [&](double share, double value) {
      const double gain = std::max(stake * (value - claimed) / room, -1.0);
      return share > 0 ? moments.count * share * std::log1p(gain) : 0;
    };
    const double logarithm = log_wins(1 - high_share, low) + log_wins(high_share, high);
    // It is NaN only after a total loss, which no later win makes good.
    if (!std::isnan(logarithm)) capital += std::exp(logarithm);
  }
  return std::min(1.0, static_cast<double>(stakes.size()) / capital);
}

double guaranteed_at_least(const Moments& moments, double claimed) {
  return guaranteed_at_most(negated(moments), -claimed);
}

Interval guaranteed_interval(const Moments& moments, double tail) {
  return {guaranteed_lower(moments, tail), 0 - guaranteed_lower(negated(moments), tail)};
}

// Twice the tail at which the two intervals just touch. If the means are in order, intervals that
// do not touch need one of the two to miss.
double guaranteed_in_order(const Moments& smaller, const Moments& larger) {
  double low = larger.mean;
  double high = smaller.mean;
  if (high <= low * (1 + 1e-12)) return 1;
  double tail = 1;
  for (int halving = 0; halving < halvings; ++halving) {
    const double between = (low + high) / 2;
    const double from_above = guaranteed_at_most(smaller, between);
    const double from_below = guaranteed_at_least(larger, between);
    tail = std::min(tail, std::max(from_above, from_below));
    (from_above < from_below ? low : high) = between;
  }
  return std::min(1.0, 2 * tail);
}

}  // namespace transnn::validation
