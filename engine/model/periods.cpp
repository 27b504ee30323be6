// Distributions of time become whole numbers of steps here.
#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "model/probability.hpp"
#include "transnn/states.hpp"

namespace transnn {
namespace {

// A distribution that is narrower or wider than this, for its mean, is past what can be computed.
constexpr double least_spread = 1e-5;
constexpr double most_spread = 1e5;

void require_period_shape(double mean, double sd = 0) {
  if (!(mean > 0) || !std::isfinite(mean)) {
    throw InputError(fmt::format("the period's mean is {} steps; it must be above 0", mean));
  }
  if (sd >= 0 && sd <= most_spread * mean) return;
  throw InputError(fmt::format(
      "the period's sd is {} steps; it must lie between 0 and {} times the mean", sd, most_spread));
}

void require_faithful_mean(double mean, double rounded) {
  constexpr double most_shift = 0.05 + 1e-12;
  if (std::abs(rounded - mean) <= most_shift * mean) return;
  throw InputError(Refusal{
      .problem = fmt::format("rounding the period to whole steps, at least 1, moves its mean from "
                             "{:.4g} to {:.4g} steps, which is over 5%",
                             mean, rounded),
      .remedies = {advice("use a shorter step")}});
}

// `beyond(x, false)` is P(X > x), and `beyond(x, true)` is E(X; X > x) / E(X).
template <typename Beyond>
Period rounded_period(double mean, std::size_t longest, const Beyond& beyond) {
  constexpr double negligible = 0x1p-53;
  // Rounding moves no length by more than a step, so only a short period can be refused. The few
  // of its lengths that are past `rounded_up_to` count as they are.
  constexpr double short_mean = 20;
  constexpr int rounded_up_to = 200;
  if (mean < short_mean) {
    constexpr double edge = rounded_up_to + 0.5;
    double rounded = 1 + mean * beyond(edge, true) - rounded_up_to * beyond(edge, false);
    for (int steps = 1; steps < rounded_up_to; ++steps) rounded += beyond(steps + 0.5, false);
    require_faithful_mean(mean, rounded);
  }
  Period period;
  for (double left = 1; left > 0 && period.chances.size() < std::max<std::size_t>(longest, 1);) {
    double later = std::min(left, beyond(static_cast<double>(period.chances.size()) + 1.5, false));
    if (later < negligible) later = 0;
    period.chances.push_back(left - later);
    left = later;
  }
  return period;
}

}  // namespace

Period fixed_period(double steps, std::size_t longest) {
  require_period_shape(steps);
  const double rounded = std::max(1.0, std::round(steps));
  require_faithful_mean(steps, rounded);
  if (rounded > static_cast<double>(longest)) return {.chances = {0}};
  Period period{.chances = std::vector<double>(static_cast<std::size_t>(rounded))};
  period.chances.back() = 1;
  return period;
}

Period listed_period(std::vector<double> chances) {
  const double sum = std::accumulate(chances.begin(), chances.end(), 0.0);
  if (!std::ranges::all_of(chances, is_probability) || !(std::abs(sum - 1) <= 1e-6)) {
    throw InputError(
        fmt::format("the probabilities of 1, 2, 3, ... steps add up to {:.9g}; each "
                    "must lie between 0 and 1, and they must add up to 1",
                    sum));
  }
  for (double& chance : chances) chance /= sum;
  while (chances.back() == 0) chances.pop_back();
  return {.chances = std::move(chances)};
}

Period geometric_period(double mean) {
  require_period_shape(mean);
  require_faithful_mean(mean, std::max(mean, 1.0));
  return {.leaving = {1 / std::max(mean, 1.0)}};
}

Period gamma_period(double mean, double sd, std::size_t longest) {
  namespace policies = boost::math::policies;
  // An overflow within Boost's formula, far below the mean, still gives the right limit.
  using InDouble = policies::policy<policies::promote_double<false>,
                                    policies::overflow_error<policies::ignore_error>>;
  require_period_shape(mean, sd);
  if (sd < least_spread * mean) return fixed_period(mean, longest);
  const double shape = (mean / sd) * (mean / sd);
  return rounded_period(mean, longest, [&](double steps, bool by_length) {
    return boost::math::gamma_q(by_length ? shape + 1 : shape,
                                std::min(steps / mean * shape, 1e100), InDouble());
  });
}

Period lognormal_period(double mean, double sd, std::size_t longest) {
  require_period_shape(mean, sd);
  if (sd < least_spread * mean) return fixed_period(mean, longest);
  const double sigma = std::sqrt(std::log1p((sd / mean) * (sd / mean)));
  return rounded_period(mean, longest, [&](double steps, bool by_length) {
    const double score = std::log(steps / mean) / sigma + (by_length ? -sigma : sigma) / 2;
    return std::erfc(score / std::numbers::sqrt2) / 2;
  });
}

}  // namespace transnn
