#include "inference/posterior.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace transnn::inference;

namespace {

// The estimate's logarithm has the variance `noise` over the particles, and it is unbiased.
PosteriorSampler sample_posterior(std::size_t dimensions, double noise, auto log_likelihood) {
  PosteriorSampler sampler(dimensions, 1, 32, 65'536);
  while (!sampler.is_done(1000)) {
    const double variance = noise / sampler.particles();
    std::vector<FilterRun> runs;
    for (const Point& point : sampler.round()) {
      transnn::sampling::Draws draws(sampler.key_of(sampler.tried() + runs.size()));
      const double radius = std::sqrt(2 * draws.exponential() * variance);
      const double log = log_likelihood(point) - variance / 2 +
                         radius * std::cos(2 * std::numbers::pi * draws.uniform());
      runs.push_back({.log_likelihood = log,
                      .passed = 1,
                      .log_passed = log,
                      .kinship = -std::expm1(-variance)});
    }
    sampler.add(runs);
  }
  return sampler;
}

double posterior_mean(const PosteriorSampler& sampler, auto function) {
  double sum = 0;
  double total = 0;
  for (const auto& [point, weight] : sampler.points()) {
    sum += weight * function(point);
    total += weight;
  }
  return sum / total;
}

}  // namespace

// Each margin is over four standard errors of 1,000 effective draws.
TEST_CASE("a fit finds a narrow peak among four keys, however noisy the likelihood") {
  const auto squares = [](const Point& at) {
    double sum = 0;
    for (const double one : at) sum += std::pow((one - 0.3) / 0.005, 2);
    return sum;
  };
  const PosteriorSampler sampler =
      sample_posterior(4, 2000, [&](const Point& at) { return -squares(at) / 2; });
  CHECK(sampler.effective() >= 1000);
  CHECK(sampler.tried() < 10'000);
  CHECK(sampler.particles() > 1500);
  CHECK(sampler.particles() < 6000);
  CHECK(posterior_mean(sampler, squares) == doctest::Approx(4).epsilon(0.08));
  CHECK(std::abs(sampler.log_evidence() - 2 * std::log(2 * std::numbers::pi * 0.005 * 0.005)) <
        0.15);
}

TEST_CASE("a fit follows a curved ridge to the ends of the prior") {
  const PosteriorSampler sampler = sample_posterior(2, 10, [](const Point& at) {
    return -std::pow((at[1] - 0.1 - 3 * std::pow(at[0] - 0.5, 2)) / 0.01, 2) / 2;
  });
  CHECK(sampler.effective() >= 1000);
  // The first key is uniform.
  CHECK(std::abs(posterior_mean(sampler, [](const Point& at) { return at[0] < 0.1 ? 1.0 : 0.0; }) -
                 0.1) < 0.04);
  CHECK(std::abs(posterior_mean(sampler, [](const Point& at) { return at[0]; }) - 0.5) < 0.04);
}
