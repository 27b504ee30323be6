#include "support/sightings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>

#include "sampling/events/event_trajectory.hpp"
#include "support/models.hpp"

namespace transnn::testing {
namespace {

std::uint32_t reported(const Observations& given, int number, pcg64& random) {
  if (number == 0) return 0;
  if (given.noise == Noise::binomial) {
    return static_cast<std::uint32_t>(
        boost::random::binomial_distribution(number, given.reporting)(random));
  }
  double mean = given.reporting * number;
  if (given.noise == Noise::negative_binomial) {
    mean = boost::random::gamma_distribution(given.dispersion, mean / given.dispersion)(random);
  }
  return static_cast<std::uint32_t>(boost::random::poisson_distribution<int>(mean)(random));
}

}  // namespace

Observations observe_trajectory(const Model& model, Observations pattern, std::uint64_t seed) {
  const sampling::EventPlan plan(model, {});
  sampling::EventTrajectory trajectory(plan, seed, model.steps);
  trajectory.start(0);
  pcg64 random(seed);
  auto test = pattern.tests.begin();
  auto count = pattern.counts.begin();
  std::ptrdiff_t cases = 0;
  for (std::size_t step = 0; step <= pattern.last_step(); ++step) {
    trajectory.advance(step);
    for (; test != pattern.tests.end() && test->step == step; ++test) {
      const bool is_ill = plan.states[trajectory.state_of(test->node)].infectivity > 0;
      test->positive = uniform(random) < (is_ill ? pattern.sensitivity : 1 - pattern.specificity);
    }
    if (count == pattern.counts.end() || count->step != step) continue;
    const std::ptrdiff_t before =
        std::exchange(cases, std::ranges::count(trajectory.changes(), sampling::Cause::infection,
                                                &sampling::Change::cause));
    int number = pattern.counted ? 0 : static_cast<int>(cases - before);
    for (Node node = 0; pattern.counted && node < model.nodes(); ++node) {
      number += trajectory.state_of(node) == pattern.counted ? 1 : 0;
    }
    (count++)->count = reported(pattern, number, random);
  }
  return pattern;
}

Observations random_observations(const Model& model, std::uint64_t seed) {
  pcg64 random(seed + 1000);
  Observations pattern{.sensitivity = seed % 2 == 0 ? 1 : 0.8,
                       .specificity = seed % 4 == 0 ? 1 : 0.95,
                       .reporting = seed % 5 == 1 ? 1 : 0.7,
                       .noise = static_cast<Noise>(random() % 3),
                       .dispersion = 2};
  if (random() % 2 == 0) pattern.counted = static_cast<State>(random() % states_of(model).size());
  const std::size_t last = model.steps - random() % 3;
  for (std::size_t step = 0; step <= last; ++step) {
    const std::string place = fmt::format("step {}", step);
    while (seed % 3 != 0 && random() % 5 < 2) {
      pattern.tests.push_back({step, static_cast<Node>(random() % model.nodes()), true, place});
    }
    if (step == last || (seed % 3 != 1 && random() % 2 == 0))
      pattern.counts.push_back({step, 0, place});
  }
  Observations seen = observe_trajectory(model, std::move(pattern), seed);
  if (seen.counts.size() > 2) seen.counts[1].count.reset();
  return seen;
}

}  // namespace transnn::testing
