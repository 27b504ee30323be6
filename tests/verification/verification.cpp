// The long verification. It prints what it measures, and fails where that is not as promised.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/parallel.hpp"
#include "support/models.hpp"
#include "support/trajectories.hpp"
#include "transnn/transnn.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

struct Trial {
  Model model;
  Control control;
  Policy policy;
};

/// Ranges over sizes, weights, periods, both processes, all starts and three kinds of policy.
Trial random_trial(std::uint64_t seed) {
  pcg64 random(seed, 99);
  const std::size_t nodes = 3 + random(6);
  const double most = std::pow(0.03, uniform(random));
  Model model = random_model(seed, {.nodes = nodes,
                                    .steps = 1 + random(6),
                                    .density = 0.3 + 0.7 * uniform(random),
                                    .period = 1 + random(3),
                                    .least_weight = random(3) == 0 ? most : most / 20,
                                    .most_weight = most});
  model.reinfection = random(2) == 0;
  if (random(4) == 0) {
    const std::size_t count = 1 + random(nodes - 1);
    model.initial = {std::vector(nodes, static_cast<double>(count) / nodes), count};
  }
  Schedule schedule(model.steps, nodes);
  for (std::uint8_t& cell : schedule.values) cell = random(2);
  const std::vector<Policy> policies = {VaccinateNobody{}, VaccinateInfected{}, schedule};
  return {model, {uniform(random), 10}, policies[random(3)]};
}

/// Kolmogorov and Smirnov's test that these are uniform on [0, 1].
double uniformity_p_value(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const auto size = static_cast<double>(values.size());
  double distance = 0;
  for (std::size_t rank = 0; rank < values.size(); ++rank) {
    distance = std::max(distance, std::abs(values[rank] - (rank + 0.5) / size) + 0.5 / size);
  }
  double p_value = 0;
  for (int term = 1; term <= 100; ++term) {
    p_value += (term % 2 == 1 ? 2 : -2) * std::exp(-2 * size * std::pow(term * distance, 2));
  }
  return p_value;
}

bool covers(const Interval& interval, double truth) {
  return interval.lower <= truth + 1e-12 && truth - 1e-12 <= interval.upper;
}

/// Whether the intervals of cells, steps, costs and the cost difference each all cover.
std::array<bool, 4> coverage_of(const Trial& trial, std::uint64_t trajectories, std::uint64_t seed,
                                double confidence) {
  const auto& [model, control, policy] = trial;
  const Samples samples = draw_samples(
      model, trajectories, {.seed = seed, .control = control, .policies = {{}, policy}});
  const ExactLaw plain = exact_law(model, {}, {control});
  const double cost = exact_law(model, policy, {control}).cost;
  const Tally& tally = samples.tallies[0];
  const Check cells = check_exact_agreement(tally, {tally, confidence}, plain.probability);
  return {cells.verdict == Verdict::consistent,
          std::ranges::equal(
              summarize_steps(tally, confidence), plain.prevalence,
              [](const StepSummary& step, double truth) { return covers(step.interval, truth); }),
          covers(estimate_cost(samples, 0, control, confidence).interval, plain.cost) &&
              covers(estimate_cost(samples, 1, control, confidence).interval, cost),
          covers(estimate_cost_difference(samples, 1, 0, control, confidence).interval,
                 cost - plain.cost)};
}

}  // namespace

TEST_CASE("p-values of the joint law are uniform over random models") {
  constexpr std::size_t models = 600;
  constexpr std::uint64_t trajectories = 1 << 23;
  const std::vector<double> biases = {0, 1e-4, 2e-4, 5e-4, 1e-3, 2e-3, 1e-2};
  std::vector<std::vector<double>> p_values(biases.size(), std::vector<double>(models));
  for_ranges(models, 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t seed = first; seed < last; ++seed) {
      const auto [model, control, policy] = random_trial(seed);
      const Counts counts =
          count_states(fast_states(model, trajectories,
                                   {.seed = seed, .control = control, .policies = {policy}}),
                       model.nodes());
      for (std::size_t bias = 0; bias < biases.size(); ++bias) {
        const ExactLaw law =
            exact_law(with_scaled_links(model, 1 + biases[bias]), policy, {control, true});
        p_values[bias][seed] = fit_p_value(counts, law.joint.row(model.steps));
      }
    }
  });
  fmt::print("{} models, {} trajectories each, against the exact chain\n\n", models, trajectories);
  fmt::print("| bias in w | uniformity p | least p | detected |\n| --- | --- | --- | --- |\n");
  for (std::size_t bias = 0; bias < biases.size(); ++bias) {
    const double uniformity = uniformity_p_value(p_values[bias]);
    const double least = std::ranges::min(p_values[bias]);
    // Either test raises a false alarm once in 2,000 verifications.
    const bool is_detected = uniformity < 5e-4 || least * models < 5e-4;
    fmt::print("| {}% | {:.2g} | {:.2g} | {} |\n", 100 * biases[bias], uniformity, least,
               is_detected ? "yes" : "no");
    if (bias == 0) CHECK_FALSE(is_detected);
    if (bias + 1 == biases.size()) CHECK(is_detected);
  }
}

TEST_CASE("every kind of interval covers at its confidence") {
  constexpr std::uint64_t runs = 20'000;
  fmt::print("\nCoverage over {} random models a row\n\n", runs);
  fmt::print("| confidence | trajectories | cells | prevalence | costs | cost difference |\n");
  fmt::print("| --- | --- | --- | --- | --- | --- |\n");
  std::uint64_t offset = 0;
  for (const double confidence : {0.9, 0.999}) {
    for (const std::uint64_t trajectories : {10, 300, 10'000}) {
      offset += runs;
      std::vector<std::array<bool, 4>> covered(runs);
      for_ranges(runs, 16, [&](std::size_t first, std::size_t last) {
        for (std::size_t run = first; run < last; ++run) {
          Trial trial = random_trial(offset + run);
          if (trial.policy.index() == 0) trial.policy = VaccinateInfected{};
          // Every fourth epidemic seldom starts at all, which makes its totals very skewed.
          if (run % 4 == 0) trial.model.initial = {std::vector(trial.model.nodes(), 0.001)};
          covered[run] = coverage_of(trial, trajectories, offset + run, confidence);
        }
      });
      fmt::print("| {} | {} |", confidence, trajectories);
      for (std::size_t kind = 0; kind < 4; ++kind) {
        const auto hits = static_cast<std::uint64_t>(
            std::ranges::count_if(covered, [&](const auto& kinds) { return kinds[kind]; }));
        const double coverage = static_cast<double>(hits) / runs;
        fmt::print(" {:.4f} |", coverage);
        CHECK((coverage >= confidence || binomial_p_value(hits, runs, confidence) > 1e-4));
      }
      fmt::print("\n");
    }
  }
}
