// Whether what is inferred from observations is as sure as it says.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "base/parallel.hpp"
#include "inference/posterior.hpp"
#include "support/models.hpp"
#include "support/sightings.hpp"
#include "support/tables.hpp"
#include "transnn/transnn.hpp"
#include "verification/trials.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

// The transmission lies between 0.03 and 0.3 on a log scale, and the recovery between 0.1 and 0.6.
Model fitted_sir(const Network& network, const inference::Point& point) {
  ModelSettings settings;
  settings.process = Process::sir;
  settings.steps = 12;
  settings.transmission = 0.03 * std::pow(10, point[0]);
  settings.recovery = {0.1 + 0.5 * point[1]};
  settings.initial = initial_count(network, 3);
  return make_model(network, settings);
}

// For each key: the share of the posterior that lies below the truth.
std::array<double, 2> ranks_of_truth(const Network& network, std::uint64_t seed) {
  pcg64 random(seed);
  const inference::Point truth = {uniform(random), uniform(random)};
  Observations given{.reporting = 0.7, .noise = static_cast<Noise>(seed % 3), .dispersion = 5};
  if (seed % 2 == 0) given.counted = 1;
  for (std::size_t step = 1; step <= 12; ++step) given.counts.push_back({step});
  given = observe_trajectory(fitted_sir(network, truth), given, seed);
  inference::PosteriorSampler sampler(2, seed, 32, 65'536);
  while (!sampler.is_done(200)) {
    std::vector<inference::FilterRun> runs;
    for (const inference::Point& point : sampler.round()) {
      const std::uint64_t key = sampler.key_of(sampler.tried() + runs.size());
      runs.push_back(
          inference::try_model(fitted_sir(network, point), given, {}, key, sampler.particles(), {})
              .run);
    }
    sampler.add(runs);
  }
  std::array<double, 2> below{};
  double total = 0;
  for (const auto& [point, weight] : sampler.points()) {
    for (std::size_t key = 0; key < 2; ++key) below[key] += point[key] < truth[key] ? weight : 0;
    total += weight;
  }
  return {below[0] / total, below[1] / total};
}

}  // namespace

// A right fit leaves the range once in 800 verifications, and each uniformity once in 2,000.
TEST_CASE("90% posterior intervals cover keys that are drawn from the prior") {
  constexpr std::size_t sets = 500;
  const Network network = generate_network({"erdos-renyi", {{"nodes", 100}, {"mean_degree", 6}}});
  std::array<std::vector<double>, 2> ranks = {std::vector<double>(sets), std::vector<double>(sets)};
  for_ranges(sets, 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t seed = first; seed < last; ++seed) {
      const auto [transmission, recovery] = ranks_of_truth(network, seed);
      ranks[0][seed] = transmission;
      ranks[1][seed] = recovery;
    }
  });
  fmt::print(
      "\n{} data sets from the prior\n\n| key | covered by 90% | uniformity p |\n| --- | --- | --- "
      "|\n",
      sets);
  for (std::size_t key = 0; key < 2; ++key) {
    const auto is_covered = [](double rank) { return std::abs(rank - 0.5) <= 0.45; };
    const double covered =
        static_cast<double>(std::ranges::count_if(ranks[key], is_covered)) / sets;
    const double uniformity = uniformity_p_value(ranks[key]);
    fmt::print("| {} | {:.3f} | {:.2g} |\n", key == 0 ? "transmission" : "recovery", covered,
               uniformity);
    CHECK(std::abs(covered - 0.9) <= 0.05);
    CHECK(uniformity > 5e-4);
  }
}

TEST_CASE("the intervals of particle filters cover the exact conditional law") {
  constexpr std::size_t runs = 1000;
  constexpr double confidence = 0.9;
  fmt::print("\nCoverage at {} over {} random models a row\n\n", confidence, runs);
  fmt::print(
      "| particles | all cells | the same, were the trajectories independent | log-likelihood |\n| "
      "--- | --- | --- | --- |\n");
  for (const std::uint32_t particles : {64, 2048}) {
    std::vector<std::array<bool, 3>> covered(runs);
    for_ranges(runs, 4, [&](std::size_t first, std::size_t last) {
      for (std::size_t seed = first; seed < last; ++seed) {
        const Model model =
            seed % 2 == 0
                ? random_table_model(seed, 3)
                : with_process(random_model(seed, {.nodes = 5, .steps = 8}), Process::sir, seed);
        const Observations given = random_observations(model, seed);
        const ExactLaw law = exact_law(model, {}, {.given = given});
        const Sampler sampler(
            model,
            {.seed = seed, .given = given, .filter = tune_filter(model, given, seed, particles)});
        Samples samples = sampler.start();
        sampler.extend(samples, 8192);
        const Tally& tally = samples.tallies[0];
        const auto holds = [&](double share) {
          return tally.trajectories == 0 ||
                 check_exact_agreement(tally,
                                       {tally.infected, tally.trajectories, confidence, share},
                                       law.probability)
                         .verdict == Verdict::consistent;
        };
        const Interval interval =
            estimate_log_likelihood(samples, model, given, confidence).interval;
        covered[seed] = {holds(independent_share(tally)), holds(1),
                         interval.lower <= law.log_likelihood + 1e-9 &&
                             law.log_likelihood - 1e-9 <= interval.upper};
      }
    });
    std::array<double, 3> shares{};
    for (const auto& kinds : covered) {
      for (std::size_t kind = 0; kind < 3; ++kind) shares[kind] += kinds[kind] ? 1.0 / runs : 0;
    }
    fmt::print("| {} | {:.3f} | {:.3f} | {:.3f} |\n", particles, shares[0], shares[1], shares[2]);
    // Three standard errors.
    CHECK(shares[0] > confidence - 0.03);
    CHECK(shares[2] > confidence - 0.03);
  }
}
