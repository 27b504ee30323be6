#include "transnn/conditional.hpp"

#include <doctest/doctest.h>
#include <tbb/task_arena.h>

#include <cmath>
#include <numeric>

#include "inference/particle_filter.hpp"
#include "support/models.hpp"
#include "support/sightings.hpp"
#include "support/tables.hpp"
#include "transnn/transnn.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

// Named processes on changing links, tables with periods, and measures.
Model observed_model(std::uint64_t seed) {
  if (seed % 3 == 0) {
    return with_process(random_model(seed, {.nodes = 4, .steps = 6, .period = 1 + seed % 2}),
                        processes[seed / 3 % processes.size()].process, seed);
  }
  if (seed % 3 == 1) return random_table_model(seed, 3);
  const Model sir = with_process(random_model(seed, {.nodes = 3, .steps = 6}), Process::sir, seed);
  return with_random_measure(with_random_factors(sir, seed), seed / 3 % followed_triggers, seed);
}

Samples sample_given(const Model& model, const SamplerSettings& settings, std::uint64_t end,
                     std::uint64_t first = 0) {
  const Sampler sampler(model, settings);
  Samples samples = sampler.start(first);
  sampler.extend(samples, end);
  return samples;
}

SamplerSettings settings_given(const Model& model, const Observations& given, std::uint64_t seed,
                               std::optional<std::uint32_t> particles) {
  return {.seed = seed, .given = given, .filter = tune_filter(model, given, seed, particles)};
}

// Adjusted for all cells.
double conditional_p_value(const Tally& tally, const ExactLaw& law) {
  const auto of = [&](const SumTable& counts, const Table<double>& exact) {
    if (exact.values.empty()) return 1.0;
    const CellIntervals intervals(counts, tally.trajectories, 0.5, independent_share(tally));
    return check_exact_agreement(counts, tally.trajectories, intervals, exact).p_value;
  };
  return std::min(of(tally.infected, law.probability), of(tally.outbreaks.ever, law.ever));
}

}  // namespace

TEST_CASE("the exact chain gives Bayes's rule on a pair") {
  // n0 infects n1 with the chance 0.5, and each is infectious for one step.
  Model model = with_process(model_from_links({{{0, 1, 0.5}}}, {0.4, 0}, 2), Process::sir, 1);
  const Observations negative{.tests = {{1, 1, false}}, .sensitivity = 0.8};
  const ExactLaw law = exact_law(model, {}, {.given = negative});
  const double likelihood = 0.6 + 0.4 * (0.5 + 0.5 * 0.2);
  CHECK(law.log_likelihood == doctest::Approx(std::log(likelihood)));
  CHECK(law.probability(0, 0) == doctest::Approx(0.4 * 0.6 / likelihood));
  CHECK(law.ever(2, 1) == doctest::Approx(0.4 * 0.1 / likelihood));
  CHECK(law.incidence[1] == doctest::Approx(0.4 * 0.1 / likelihood / 2));

  Observations two{.counts = {{2, 2}}, .reporting = 0.7};
  const auto chance = [&] { return std::exp(exact_law(model, {}, {.given = two}).log_likelihood); };
  CHECK(chance() == doctest::Approx(0.2 * std::exp(-0.7) * 0.49 / 2));
  two.noise = Noise::negative_binomial;
  two.dispersion = 3;
  CHECK(chance() == doctest::Approx(0.2 * 6 * std::pow(0.7 / 3.7, 2) * std::pow(3 / 3.7, 3)));
  two.noise = Noise::binomial;
  two.counts[0].place = "cases.csv:2";
  CHECK_THROWS_WITH(chance(), doctest::Contains("cases.csv:2"));
}

// The 120 checks of cells and the 60 intervals together raise a false alarm once in 500 times.
TEST_CASE("conditional risks and the likelihood agree with the exact chain") {
  std::size_t detected = 0;
  constexpr std::uint64_t models = 30;
  for (std::uint64_t seed = 0; seed < models; ++seed) {
    INFO(seed);
    const Model model = observed_model(seed);
    Observations given = random_observations(model, seed);
    const ExactLaw law = exact_law(model, {}, {.given = given});
    const ExactLaw plain = exact_law(model);
    for (const std::uint32_t particles : {1, 2048}) {
      INFO(particles);
      const Samples samples =
          sample_given(model, settings_given(model, given, seed, particles), 40'000);
      const Tally& tally = samples.tallies[0];
      const Interval interval = estimate_log_likelihood(samples, model, given, 1 - 1e-5).interval;
      CHECK(interval.lower <= law.log_likelihood + 1e-9);
      CHECK(interval.upper >= law.log_likelihood - 1e-9);
      if (tally.trajectories == 0) continue;
      CHECK(conditional_p_value(tally, law) > 1e-5);
      detected += particles > 1 && conditional_p_value(tally, plain) < 1e-5 ? 1 : 0;
    }
  }
  CHECK(detected > 2 * models / 3);
}

// Each side of the 12 raises a false alarm once in 30,000 times.
TEST_CASE("even a filter of four particles estimates the likelihood without bias") {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    INFO(seed);
    const Model model = observed_model(seed);
    const Observations given = random_observations(model, seed);
    const double exact = exact_law(model, {}, {.given = given}).log_likelihood;
    const sampling::EventPlan plan(model, {});
    const inference::Likelihood likelihood(given, model);
    inference::ParticleFilter filter(plan, likelihood, [] {});
    constexpr double runs = 10'000;
    double sum = 0;
    double squares = 0;
    for (std::uint64_t key = 0; key < 10'000; ++key) {
      const double ratio =
          std::exp(filter.run(sampling::subkey(seed, key), 4).log_likelihood - exact);
      sum += ratio;
      squares += (ratio - 1) * (ratio - 1);
    }
    CHECK(std::abs(sum / runs - 1) <= 4 * std::sqrt(squares) / runs + 1e-9);
  }
}

TEST_CASE("conditional counts depend on neither the threads, the cuts nor what is recorded") {
  for (const std::uint64_t seed : {3, 4, 5}) {
    const Model model = observed_model(seed);
    SamplerSettings settings = settings_given(model, random_observations(model, seed), seed, 1024);
    const Samples whole =
        tbb::task_arena(1).execute([&] { return sample_given(model, settings, 5000); });
    Samples parts = tbb::task_arena(3).execute([&] { return sample_given(model, settings, 1500); });
    merge(parts, sample_given(model, settings, 5000, 1500));
    CHECK(parts == whole);
    settings.recorded = {.events = 100, .transmissions = true};
    CHECK(sample_given(model, settings, 5000).tallies[0].infected == whole.tallies[0].infected);
  }
}

TEST_CASE("a replayed trajectory is the one that was weighed, under any trigger") {
  for (std::size_t trigger = 0; trigger + 1 < all_triggers; ++trigger) {
    INFO(trigger);
    Model model = with_process(random_network_model(60, 6, 0.3, 0.5, 12),
                               trigger % 2 == 0 ? Process::sirs : Process::sis, trigger);
    model.initial = {std::vector(60, 0.1)};
    model = with_random_measure(model, trigger, trigger);
    Observations given{.counts = {{2}, {3}, {6}, {9}}, .counted = 1, .noise = Noise::binomial};
    given = observe_trajectory(model, given, trigger);
    SamplerSettings settings = settings_given(model, given, 1, 1024);
    settings.recorded.transmissions = true;
    const Tally tally = sample_given(model, settings, 1024).tallies[0];
    for (const CaseCount& seen : given.counts) {
      CHECK(tally.totals[seen.step] == Frequencies{{seen.count.value_or(0), tally.trajectories}});
    }
  }
}

TEST_CASE("a scenario shares the baseline's past, and has its own law after it") {
  Model model =
      with_process(random_model(7, {.nodes = 4, .steps = 7, .density = 0.9}), Process::sirs, 7);
  model.has_link_factors = true;
  Model masked = model;
  masked.measures = {{.name = "masks", .contacts = 0.2, .when = AtStep{3}}};
  const Observations given{.tests = {{1, 1, true}, {3, 2, true}}, .sensitivity = 0.9};
  SamplerSettings settings = settings_given(model, given, 1, 1024);
  settings.scenarios = {&masked};
  const Samples samples = sample_given(model, settings, 60'000);
  CHECK(std::ranges::equal(samples.tallies[0].infected.row(3), samples.tallies[1].infected.row(3)));
  CHECK(conditional_p_value(samples.tallies[1], exact_law(masked, {}, {.given = given})) > 1e-4);
  CHECK(conditional_p_value(samples.tallies[1], exact_law(model, {}, {.given = given})) < 1e-9);
}

TEST_CASE("a forecast's noise has the mean and the variance of its law") {
  const Model model = random_network_model(40, 2, 0.1, 0, 1);
  for (const auto& [noise, variance] : {std::pair(Noise::poisson, 12.0),
                                        {Noise::binomial, 8.4},
                                        {Noise::negative_binomial, 12 + 144 / 1.5}}) {
    const Observations given{
        .counts = {{0, 1}}, .counted = 0, .reporting = 0.3, .noise = noise, .dispersion = 1.5};
    const inference::Likelihood likelihood(given, model);
    constexpr double draws = 40'000;
    double sum = 0;
    double squares = 0;
    for (std::uint64_t key = 0; key < 40'000; ++key) {
      const double apart =
          likelihood.draw_counts({}, std::vector<std::size_t>{0}, sampling::subkey(1, key))[0] -
          12.0;
      sum += apart;
      squares += apart * apart;
    }
    CHECK(std::abs(sum / draws) < 4 * std::sqrt(variance / draws));
    CHECK(squares / draws == doctest::Approx(variance).epsilon(0.05));
  }
}
