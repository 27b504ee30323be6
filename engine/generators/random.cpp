#include "generators/random.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "base/mix.hpp"

namespace transnn::generation {
namespace {

// log((1 + z) / (1 - z)) = 2 (z + z^3/3 + ...), to full precision for |z| < 0.172.
double log_ratio(double z) {
  constexpr std::array<double, 10> terms{1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11,
                                         1.0 / 9,  1.0 / 7,  1.0 / 5,  1.0 / 3,  1.0};
  double sum = 0;
  for (const double term : terms) sum = sum * (z * z) + term;
  return 2 * z * sum;
}

}  // namespace

double portable_log(double x) {
  // x = 2^exponent * fraction, with the fraction between 1/sqrt(2) and sqrt(2).
  const auto bits = std::bit_cast<std::int64_t>(x);
  const std::int64_t exponent = (bits - std::bit_cast<std::int64_t>(std::numbers::sqrt2 / 2)) >> 52;
  const auto fraction = std::bit_cast<double>(bits - (exponent << 52));
  return static_cast<double>(exponent) * std::numbers::ln2 +
         log_ratio((fraction - 1) / (fraction + 1));
}

double portable_log1p(double x) {
  return std::abs(x) < 0.25 ? log_ratio(x / (2 + x)) : portable_log(1 + x);
}

double portable_exp(double x) {
  const double doublings = std::round(x / std::numbers::ln2);
  const double rest = x - doublings * std::numbers::ln2;
  double sum = 1;
  for (int order = 14; order > 0; --order) sum = 1 + sum * rest / order;
  return std::ldexp(sum, static_cast<int>(doublings));
}

Random::Random(std::uint64_t seed, Purpose purpose) {
  constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;
  const std::uint64_t high = mix(seed + golden);
  const std::uint64_t low = mix(high + golden * (1 + static_cast<std::uint64_t>(purpose)));
  engine_ = pcg64((pcg_extras::pcg128_t{high} << 64) + low);
}

Trials::Trials(double probability, Random& random)
    : random_(random),
      probability_(probability),
      log_failure_(probability < 1 ? portable_log1p(-probability) : 0),
      failures_(draw_failures()) {}

std::uint64_t Trials::draw_failures() {
  constexpr std::uint64_t never = std::uint64_t{1} << 62;
  if (probability_ >= 1) return 0;
  if (log_failure_ == 0) return never;
  const double failures = portable_log(1 - random_.uniform()) / log_failure_;
  return failures < 0x1p62 ? static_cast<std::uint64_t>(failures) : never;
}

}  // namespace transnn::generation
