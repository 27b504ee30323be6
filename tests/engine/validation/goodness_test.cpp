#include "support/goodness.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <stdexcept>

using namespace transnn::testing;

TEST_CASE("the tests' own p-values are those of the tables") {
  // Pearson's statistic is 4 with one degree of freedom, and then 8.
  CHECK(fit_p_value(Counts{220, 180}, std::vector{0.5, 0.5}) == doctest::Approx(0.04550026));
  CHECK(same_law_p_value(Counts{220, 180}, Counts{180, 220}) == doctest::Approx(0.004677735));
  CHECK(binomial_p_value(1, 10, 0.5) == doctest::Approx(22.0 / 1024));
  CHECK(fit_p_value(Counts{200, 200, 1}, std::vector{0.5, 0.5, 0.0}) == 0);
}

TEST_CASE("a test of fit that has nothing to test fails") {
  const std::vector even = {0.5, 0.5};
  CHECK_THROWS_AS(fit_p_value({}, {}), std::invalid_argument);
  CHECK_THROWS_AS(fit_p_value(Counts{0, 0}, even), std::invalid_argument);
  CHECK_THROWS_AS(fit_p_value(Counts{60, 0}, even), std::invalid_argument);
  CHECK_THROWS_AS(fit_p_value(Counts{1000, 0}, std::vector{1.0, 0.0}), std::invalid_argument);
  CHECK_THROWS_AS(fit_p_value(Counts{500, 500, 500}, even), std::invalid_argument);
  CHECK_THROWS_AS(fit_p_value(Counts{500, 500}, std::vector{0.5, std::nan("")}),
                  std::invalid_argument);
  CHECK_THROWS_AS(same_law_p_value(Counts{30, 0}, Counts{0, 30}), std::invalid_argument);
  CHECK_THROWS_AS(same_law_p_value(Counts{500, 500}, Counts{100, 100}), std::invalid_argument);
  CHECK_THROWS_AS(binomial_p_value(0, 0, 0.5), std::invalid_argument);
}
