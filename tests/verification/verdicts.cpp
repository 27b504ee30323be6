// How often a run's verdict and the intervals of floors and outbreaks go wrong.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/parallel.hpp"
#include "base/vectors.hpp"
#include "control/floor/floors.hpp"
#include "support/models.hpp"
#include "support/trajectories.hpp"
#include "transnn/transnn.hpp"

namespace transnn::testing::verdicts {
namespace {

/// The share of seeds for which each of `trial(seed)`'s events happened.
template <std::size_t Events, typename Trial>
std::array<double, Events> rates_of(std::uint64_t first_seed, std::size_t runs,
                                    const Trial& trial) {
  std::vector<std::array<bool, Events>> outcomes(runs);
  for_ranges(runs, 4, [&](std::size_t first, std::size_t last) {
    for (std::size_t run = first; run < last; ++run) outcomes[run] = trial(first_seed + run);
  });
  std::array<double, Events> rates{};
  for (std::size_t event = 0; event < Events; ++event) {
    const auto happened = [&](const auto& outcome) { return outcome[event]; };
    rates[event] =
        static_cast<double>(std::ranges::count_if(outcomes, happened)) / static_cast<double>(runs);
  }
  return rates;
}

/// It wrongly fails once in 10,000.
bool is_at_most(double rate, double promised, std::size_t runs) {
  const auto count = static_cast<std::uint64_t>(std::llround(rate * static_cast<double>(runs)));
  return rate <= promised || binomial_p_value(count, runs, promised) > 2e-4;
}

bool misses(const Interval& interval, double truth) {
  return truth < interval.lower - 1e-12 || truth > interval.upper + 1e-12;
}

Model small_model(std::uint64_t seed) {
  return random_model(seed,
                      {.nodes = 3 + seed % 3, .steps = 2 + seed % 4, .period = 1 + seed / 4 % 2});
}

/// Whether some check, and whether the whole run, is called violated. Every claim is an equality,
/// which is the worst case, and the exact law decides none. The samples' weights are `bias` times
/// those of the claims.
std::array<bool, 2> alarms_of(std::uint64_t seed, std::size_t policies, double confidence,
                              double bias) {
  const Model model = small_model(seed);
  const Control control{0.3, 3};
  SamplerSettings settings{.seed = seed, .control = control};
  pcg64 random(seed, 5);
  while (settings.policies.size() < policies) {
    Schedule schedule(model.steps, model.nodes());
    for (std::uint8_t& cell : schedule.values) cell = static_cast<std::uint8_t>(random(2));
    settings.policies.emplace_back(schedule);
  }
  const Samples samples = draw_samples(with_scaled_links(model, bias), 10'000, settings);
  std::vector<CheckOutcome> checks;
  std::vector<CostClaim> claims;
  for (std::size_t policy = 0; policy < policies; ++policy) {
    const ExactLaw law = exact_law(model, settings.policies[policy], {control});
    const Tally& tally = samples.tallies[policy];
    const CellIntervals intervals(tally, confidence);
    checks.push_back({check_bound(tally, intervals, law.probability).p_value});
    checks.push_back({check_exact_agreement(tally, intervals, law.probability).p_value});
    claims.push_back({.policy = policy, .transnn = law.cost});
  }
  checks.push_back({check_cost_order(samples, claims, {}, control, confidence).p_value});
  // Where a dose does nothing, the floor is the cost of the first policy.
  const Floor floor = sample_floor(model, {1, control.cost}, 1000, seed, confidence);
  checks.push_back(
      {check_floor(samples, std::span(claims).first(1), {}, floor, control, confidence).p_value});
  const auto is_alarm = [&](const CheckOutcome& check) { return check.p_value < 1 - confidence; };
  return {std::ranges::any_of(checks, is_alarm),
          judge_run(checks, confidence).verdict == Verdict::violated};
}

/// Whether the basic floor's interval misses, and whether the intervals of the attack rate and the
/// chance of taking off do.
std::array<bool, 3> misses_of(std::uint64_t seed, std::uint64_t trajectories, double confidence) {
  Model model = small_model(seed);
  const Control control{0.3, std::pow(10, static_cast<double>(seed % 7) / 3)};
  const Floor floor = sample_floor(model, control, trajectories, seed, confidence);
  const bool floor_misses = misses(floor.interval, exact_floor(model, control));
  const ProcessRow& process = processes.at(1 + seed / 8 % 4);
  model.process = process.process;
  if (process.latency) model.activation.assign(model.nodes(), 0.4);
  if (process.waning) model.waning.assign(model.nodes(), 0.3);
  const ExactLaw law = exact_law(model);
  const OutbreakSummary summary =
      summarize_outbreaks(sample(model, trajectories, seed), confidence);
  bool attack_misses = false;
  for (std::size_t step = 0; step <= model.steps; ++step) {
    const double attack = sum_of(law.ever.row(step)) / static_cast<double>(model.nodes());
    attack_misses = attack_misses || misses(summary.steps[step].attack.interval, attack);
  }
  // From one known case, the law of the final size gives the chance of taking off.
  model.initial = {.probability = std::vector<double>(model.nodes())};
  model.initial.probability.front() = 1;
  const OutbreakSummary from_one =
      summarize_outbreaks(sample(model, trajectories, seed), confidence);
  const std::vector<double> sizes = exact_law(model).final_size;
  const double take_off = sum_of(std::span(sizes).subspan(from_one.take_off_size));
  return {floor_misses, attack_misses, misses(from_one.take_off.interval, take_off)};
}

/// A small model with a node that starts in about one of `trajectories`, and then infects all
/// others for good. Whether the guaranteed and the approximate interval miss the cost, whether the
/// floor's lower end is above the optimum, and whether a check of costs raises an alarm.
std::array<bool, 4> rare_misses_of(std::uint64_t seed, std::uint64_t trajectories,
                                   double confidence) {
  pcg64 random(seed, 9);
  std::vector<LabelledLink> links = {{"a", "b", 0.4 * uniform(random)}, {"b", "a", 0.3}};
  for (const char* leaf : {"a", "b", "c", "d"}) links.push_back({"hub", leaf, 0.9});
  const double rare = std::pow(10, 2 * uniform(random) - 1) / static_cast<double>(trajectories);
  // In half of the models it is the trajectory without the hub that is rare.
  const Model model =
      make_model(make_network(links, {.directed = true}).network,
                 {.steps = 200,
                  .recovery = {0.6, 0.6, 0.1, 0.1, 0},
                  .initial = {.probability = {0.5, 0.5, 0, 0, seed % 2 == 0 ? rare : 1 - rare}}});
  const Control control{0.9, 5};
  const Samples samples = draw_samples(model, trajectories, {.seed = seed, .control = control});
  const double cost = exact_law(model, {}, {control}).cost;
  const double optimum = solve_mdp(model, control).cost;
  const CostEstimate estimate = estimate_cost(samples, 0, control, confidence);
  const Floor floor = sample_floor(model, control, 256, seed, confidence);
  const std::array claims{CostClaim{.transnn = cost}};
  const std::array checks{
      CheckOutcome{check_cost_order(samples, claims, cost, control, confidence).p_value},
      CheckOutcome{check_floor(samples, claims, optimum, floor, control, confidence).p_value}};
  return {misses(estimate.interval, cost), misses(estimate.approximate, cost),
          floor.interval.lower > optimum,
          judge_run(checks, confidence).verdict == Verdict::violated};
}

TEST_CASE("rare and costly events leave the guaranteed limits true") {
  constexpr std::size_t runs = 2000;
  fmt::print("\nRare events, over {} random models a row\n\n", runs);
  fmt::print(
      "| confidence | trajectories | cost missed | by the approximate interval | floor above V_0 | "
      "alarm |\n"
      "| --- | --- | --- | --- | --- | --- |\n");
  std::uint64_t seed = 0;
  for (const double confidence : {0.9, 0.999}) {
    for (const std::uint64_t trajectories : {300U, 10'000U}) {
      const auto [missed, approximate, above, alarm] = rates_of<4>(
          seed += runs, runs,
          [&](std::uint64_t own) { return rare_misses_of(own, trajectories, confidence); });
      fmt::print("| {} | {} | {:.4f} | {:.4f} | {:.4f} | {:.4f} |\n", confidence, trajectories,
                 missed, approximate, above, alarm);
      for (const double rate : {missed, 2 * above, alarm})
        CHECK(is_at_most(rate, 1 - confidence, runs));
      CHECK_FALSE(is_at_most(approximate, 1 - confidence, runs));
    }
  }
}

TEST_CASE(
    "a correct run is called violated in at most 1 - confidence of runs, however many checks it "
    "has") {
  constexpr std::size_t runs = 10'000;
  fmt::print("\nFalse alarms over {} random models a row\n\n", runs);
  fmt::print(
      "| confidence | policies | checks | some check | the run | the run, w 10% off |\n"
      "| --- | --- | --- | --- | --- | --- |\n");
  std::uint64_t seed = 0;
  for (const double confidence : {0.9, 0.999}) {
    for (const std::size_t policies : {1U, 8U}) {
      const auto with_bias = [&](double bias, std::size_t count) {
        return rates_of<2>(seed += runs, count, [&](std::uint64_t own) {
          return alarms_of(own, policies, confidence, bias);
        });
      };
      const auto [some_check, whole] = with_bias(1, runs);
      const double caught = with_bias(1.1, runs / 20)[1];
      fmt::print("| {} | {} | {} | {:.4f} | {:.4f} | {:.2f} |\n", confidence, policies,
                 2 * policies + 2, some_check, whole, caught);
      CHECK(is_at_most(whole, 1 - confidence, runs));
      CHECK(caught > 0.5);
    }
  }
}

TEST_CASE("the intervals of the basic floor and of outbreaks cover at their confidence") {
  constexpr std::size_t runs = 10'000;
  fmt::print("\nCoverage over {} random models a row\n\n", runs);
  fmt::print(
      "| confidence | trajectories | floor | attack rate | taking off |\n| --- | --- | --- | --- | "
      "--- |\n");
  std::uint64_t seed = 0;
  for (const double confidence : {0.9, 0.999}) {
    for (const std::uint64_t trajectories : {300U, 3000U}) {
      const auto rates = rates_of<3>(seed += runs, runs, [&](std::uint64_t own) {
        return misses_of(own, trajectories, confidence);
      });
      fmt::print("| {} | {} | {:.4f} | {:.4f} | {:.4f} |\n", confidence, trajectories, 1 - rates[0],
                 1 - rates[1], 1 - rates[2]);
      for (const double rate : rates) CHECK(is_at_most(rate, 1 - confidence, runs));
    }
  }
}

TEST_CASE(
    "the tightened floor's lower end from 256 trajectories is seldom above the mean of 4,096") {
  constexpr std::size_t runs = 300;
  constexpr double tail = 0.05;
  const auto [too_high, narrow] = rates_of<2>(0, runs, [&](std::uint64_t seed) {
    const Model model =
        random_model(seed, {.nodes = 40, .steps = 8, .density = 0.12, .most_weight = 0.3});
    const Control control{0.3, 0.5 + static_cast<double>(seed % 4)};
    const Table<double> d = least_prices(model, control, {});
    // One seed gives both the same prices, and so the same floor to estimate.
    const double truth = sample_tightened_floor(model, control, d, 4096, seed, {}).mean;
    const double lower =
        validation::mean_interval(sample_tightened_floor(model, control, d, 256, seed, {}), tail)
            .lower;
    return std::array{lower > truth, lower > 0.95 * truth};
  });
  fmt::print(
      "\nThe tightened floor's lower end at a tail of {}: too high in {:.3f} of {} models, and "
      "within 5% in {:.3f}\n",
      tail, too_high, runs, narrow);
  CHECK(is_at_most(too_high, tail, runs));
}

}  // namespace
}  // namespace transnn::testing::verdicts
