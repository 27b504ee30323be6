// The long verification. It prints what it measures, and fails where that is not as promised.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/parallel.hpp"
#include "support/models.hpp"
#include "support/trajectories.hpp"
#include "transnn/transnn.hpp"
#include "verification/trials.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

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
          covers(estimate_cost_difference(samples, 1, 0, control, confidence).approximate,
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
      const SamplerSettings settings = {.seed = seed, .control = control, .policies = {policy}};
      const Counts counts = count_states(
          fast_states(model, trajectories, settings, forced_steppings[seed % 4]), model.nodes());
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
