#include "validation/betting.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "support/models.hpp"
#include "support/trajectories.hpp"
#include "validation/mean.hpp"

namespace transnn::testing {
namespace {

// Uniform on [0, 1], but 1,000 with this chance.
Moments with_rare_outliers(std::uint64_t seed, int count, double chance) {
  pcg64 random(seed);
  Moments moments{.possible = {0, 1000}};
  for (int drawn = 0; drawn < count; ++drawn) {
    validation::observe(moments, uniform(random) < chance ? 1000 : uniform(random));
  }
  return moments;
}

TEST_CASE("the guaranteed interval covers where a rare value defeats the approximate one") {
  constexpr std::uint64_t runs = 400;
  constexpr double tail = 0.05;
  constexpr double chance = 0.001;
  constexpr double truth = 1000 * chance + 0.5 * (1 - chance);
  for (const int count : {1, 30, 500, 3000}) {
    CAPTURE(count);
    std::uint64_t misses = 0;
    std::uint64_t approximate_misses = 0;
    for (std::uint64_t seed = 0; seed < runs; ++seed) {
      const Moments moments = with_rare_outliers(seed, count, chance);
      const Interval interval = validation::guaranteed_interval(moments, tail);
      misses += truth < interval.lower || truth > interval.upper ? 1 : 0;
      approximate_misses += truth > validation::mean_interval(moments, tail).upper ? 1 : 0;
    }
    CHECK(misses <= 2 * tail * runs);
    if (count == 500) CHECK(approximate_misses > runs / 2);
  }
}

TEST_CASE("for two values the guaranteed interval contains Clopper-Pearson's, and is near it") {
  for (const std::uint64_t count : {0, 1, 3, 40, 500, 1000}) {
    const double p = static_cast<double>(count) / 1000;
    const Interval observed = {count == 1000 ? 1.0 : 0.0, count == 0 ? 0.0 : 1.0};
    const Interval bet =
        validation::guaranteed_interval({1000, p, p * (1 - p), observed, {0, 1}}, 1e-4);
    const Interval exact = clopper_pearson(count, 1000, 1e-4);
    CHECK(bet.lower <= exact.lower);
    CHECK(bet.upper >= exact.upper);
    CHECK(bet.upper - bet.lower < 1.4 * (exact.upper - exact.lower));
  }
}

TEST_CASE("the p-values of a mean meet its guaranteed interval, at any scale") {
  for (const double unit : {1e-200, 1.0, 1e200}) {
    const Moments moments{1e5, 50 * unit, 4 * unit * unit, {40 * unit, 60 * unit}, {0, 1e3 * unit}};
    const Interval interval = validation::guaranteed_interval(moments, 0.001);
    CHECK(validation::guaranteed_at_most(moments, interval.lower) == doctest::Approx(0.001));
    CHECK(validation::guaranteed_at_least(moments, interval.upper) == doctest::Approx(0.001));
    CHECK(interval.lower > 49.8 * unit);
    CHECK(interval.upper < 50.3 * unit);
  }
}

}  // namespace
}  // namespace transnn::testing
