#include "validation/beta.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>

#include "transnn/error.hpp"

namespace transnn::validation {
namespace {

// By default Boost.Math works in long double, at ten times the cost.
constexpr boost::math::policies::policy<boost::math::policies::promote_double<false>> in_double;

/// log(x / (1 - x)) at the lower quantile, roughly.
double first_logit(double a, double b, double tail) {
  // For a small a, P(B <= x) is about x^a / (a B(a, b)).
  if (a < 3 || b < 1) {
    return (std::log(tail * a) + std::log(boost::math::beta(a, b, in_double) + 1e-300)) / a;
  }
  // Abramowitz and Stegun, 26.5.22.
  const double z = std::numbers::sqrt2 * boost::math::erfc_inv(2 * tail, in_double);
  const double lambda = (z * z - 3) / 6;
  const double h = 2 / (1 / (2 * a - 1) + 1 / (2 * b - 1));
  const double w = z * std::sqrt(h + lambda) / h -
                   (1 / (2 * b - 1) - 1 / (2 * a - 1)) * (lambda + 5.0 / 6 - 2 / (3 * h));
  return std::log(a / b) - 2 * w;
}

double logistic(double logit) { return 1 / (1 + std::exp(-logit)); }

/// The logit of the lower quantile, by Halley's method on log P(B <= x), which is concave in the
/// logit. It takes two evaluations where Boost's `ibeta_inv` takes many, and keeps both x and 1 - x
/// accurate.
double lower_logit(double a, double b, double tail) {
  constexpr double furthest = 700;
  const double spread = std::sqrt(1 / a + 1 / b);
  const double centre = std::log(a / b);
  double logit = std::clamp(first_logit(a, b, tail), -furthest, furthest);
  for (int iteration = 0; iteration < 100; ++iteration) {
    const double x = logistic(logit);
    const double y = logistic(-logit);
    const double below =
        x < y ? boost::math::ibeta(a, b, x, in_double) : boost::math::ibetac(b, a, y, in_double);
    const double density = x < y ? boost::math::ibeta_derivative(a, b, x, in_double)
                                 : boost::math::ibeta_derivative(b, a, y, in_double);
    if (below == 0 || density == 0) {
      logit = (logit + centre) / 2;
      continue;
    }
    const double slope = density * x * y / below;
    const double newton = std::log(tail / below) / slope;
    const double bend = newton * (a * y - b * x - slope) / 2;
    const double step = std::abs(bend) < 0.5 ? newton / (1 + bend) : newton;
    logit = std::clamp(logit + step, -furthest, furthest);
    if (std::abs(step) < 1e-5 * std::min(spread, 1.0) || std::abs(logit) == furthest) break;
  }
  return logit;
}

}  // namespace

double beta_below(double a, double b, double x) {
  if (a == 0 || x >= 1) return 1;
  if (b == 0 || x <= 0) return 0;
  return boost::math::ibeta(a, b, x, in_double);
}

double beta_lower_quantile(double a, double b, double tail) {
  if (a == 0 || b == 0) return a == 0 ? 0 : 1;
  return logistic(lower_logit(a, b, tail));
}

double beta_upper_quantile(double a, double b, double tail) {
  if (a == 0 || b == 0) return a == 0 ? 0 : 1;
  return logistic(-lower_logit(b, a, tail));
}

void require_confidence(double confidence) {
  if (confidence > 0 && confidence < 1) return;
  throw InputError(
      fmt::format("the confidence is {}; it must lie strictly between 0 and 1", confidence));
}

}  // namespace transnn::validation
