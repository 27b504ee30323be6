#include "transnn/records.hpp"

#include <doctest/doctest.h>

#include "support/goodness.hpp"
#include "support/models.hpp"
#include "transnn/sampler.hpp"
#include "validation/ratio_sums.hpp"

using namespace transnn;
using namespace transnn::testing;

TEST_SUITE_BEGIN("quick");

TEST_CASE(
    "a group whose members fall ill together has the interval of one observation a trajectory") {
  // Node 0 starts infected half the time, and then infects the other nine for certain.
  std::vector<Link> links;
  for (Node node = 1; node < 10; ++node) links.push_back({0, node, 1});
  std::vector<double> start(10);
  start[0] = 0.5;
  const Model model = model_from_links({links}, start, 1);
  SamplerSettings settings;
  settings.recorded.groups.assign(10, 0);
  const Sampler sampler(model, settings);
  Samples samples = sampler.start();
  sampler.extend(samples, 1000);
  const Estimate attack = summarize_groups(samples.tallies[0], SumList{10}, 0.99).at(1).attack;
  const Estimate chance = estimate_chance(samples.tallies[0].infected(0, 0), 1000, 0.01 / 4);
  CHECK(attack.value == doctest::Approx(chance.value));
  CHECK(attack.interval.lower == doctest::Approx(chance.interval.lower));
  CHECK(attack.interval.upper == doctest::Approx(chance.interval.upper));
}

TEST_CASE("a ratio's interval covers although a trajectory's cases are correlated") {
  // All the cases of a trajectory have as many offspring, 1.5 on average.
  pcg64 random(1);
  std::uint64_t misses = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    validation::RatioSums sums;
    for (int trajectory = 0; trajectory < 300; ++trajectory) {
      const std::uint64_t cases = random(20);
      sums.add(cases * random(4), cases);
    }
    const Interval interval = sums.estimate(0.05).interval;
    misses += interval.lower > 1.5 || interval.upper < 1.5 ? 1U : 0U;
  }
  CHECK(binomial_p_value(misses, 1000, 0.1) > false_alarm);
  validation::RatioSums huge;
  for (const std::uint64_t cases : {1ULL << 40, 1ULL << 41}) huge.add(cases << 10, cases);
  CHECK(huge.estimate(0.05).interval.upper == doctest::Approx(1024));
}

TEST_CASE("large outbreaks are those at or above a size") {
  const LargeOutbreaks large =
      summarize_large_outbreaks({{1, 50}, {10, 20}, {20, 30}}, 10, 40, 0.9);
  CHECK(large.chance.value == 0.5);
  CHECK(large.attack.value_or(Estimate{}).value == doctest::Approx(0.4));
  CHECK_FALSE(summarize_large_outbreaks({{1, 50}}, 10, 40, 0.9).attack);
}

TEST_CASE("the interval of a dying epidemic's prevalence does not jump to and fro") {
  const Model model = random_network_model(2000, 6, 0.024, 0, 80);
  const std::vector<StepSummary> steps = summarize_steps(sample(model, 20'000), 0.999);
  const auto reach = [&](std::size_t step) {
    return steps[step].interval.upper - steps[step].prevalence;
  };
  for (std::size_t step = 2; step < steps.size(); ++step) {
    CAPTURE(step);
    CHECK(std::max(reach(step) / reach(step - 1), reach(step - 1) / reach(step)) < 1.5);
  }
}

TEST_SUITE_END();
