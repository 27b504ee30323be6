// The sampler under a budget, a delay, a design, values by node and a terminal cost.
#include <doctest/doctest.h>

#include <atomic>

#include "support/literal_sampler.hpp"
#include "support/models.hpp"
#include "support/trajectories.hpp"
#include "transnn/cost_distribution.hpp"
#include "transnn/exact.hpp"
#include "transnn/intervals.hpp"
#include "transnn/rules.hpp"

namespace transnn::testing {
namespace {

Table<double> random_prices(const Model& model, std::uint64_t seed) {
  pcg64 random(seed);
  Table<double> prices(model.steps + 1, model.nodes());
  for (double& price : prices.values) price = std::exp(1 + 3 * uniform(random));
  return prices;
}

const Frequencies& cost_bins_of(const Tally& tally) {
  return *find_counter(tally, counters::cost_bins);
}

TEST_CASE("the sampler rations a rule's doses as choose_doses does, on every SIMD target") {
  const std::vector<std::string> targets = simd_targets();
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    const std::size_t nodes = seed < 18 ? 14 : 280;
    // Equal weights make ties, and are ranked by class.
    const RandomModel shape = {.nodes = nodes,
                               .steps = 4,
                               .density = 5.0 / nodes,
                               .period = 2,
                               .least_weight = seed % 3 == 0 ? 0.2 : 0,
                               .most_weight = seed % 3 == 1 ? 1 : 0.2};
    Model model = random_model(seed, shape);
    if (seed % 4 == 3) model = with_process(model, processes[1 + seed / 4 % 4].process, seed);
    if (seed % 4 == 1) model.reinfection = false;
    Control control = seed % 6 == 0 ? Control{0.3, 2} : unequal_control(seed, nodes, 4);
    if (seed % 7 != 5) control.budget = seed == 4 ? 0 : 1 + seed * nodes / 100;
    if (seed % 5 == 2) control.delay = 1 + seed / 5;
    if (seed % 6 == 2) control.design = std::make_shared<Model>(random_model(seed + 50, shape));
    const Model& design = control.design ? *control.design : model;
    std::vector<Policy> rules = {VaccinateInfected{}, ring_policy(design)};
    if (model.process == Process::sis) {
      rules.emplace_back(index_policy(design, control, random_prices(model, seed)));
    }
    for (const Policy& rule : rules) {
      const Feedback called = [&](std::size_t step, auto state, auto vaccinate) {
        choose_doses(rule, model, control, step, state, vaccinate);
      };
      const Samples samples = draw_samples(
          model, 200,
          {.simd = targets[seed % targets.size()], .control = control, .policies = {rule, called}},
          forced_steppings[(seed + seed / 4) % 4]);
      CHECK(samples.tallies[0] == samples.tallies[1]);
      CHECK(samples.costs(0, 0) == samples.costs(1, 1));
      CHECK(static_cast<bool>(samples.costs(0, 0).vaccinations > 0) == (seed != 4));
    }
  }
}

TEST_CASE("the cost has the literal sampler's distribution, and not that of a wrong problem") {
  constexpr std::uint64_t draws = 8000;
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    CAPTURE(seed);
    const RandomModel shape = {.nodes = 5, .steps = 7, .period = 2};
    Model model = random_model(seed, shape);
    if (seed == 3) model = with_process(model, Process::seirs, seed);
    Control control = unequal_control(seed, 5, 3);
    if (seed != 1) control.budget = 1 + seed / 2;
    control.delay = seed == 0 ? 0 : 2;
    if (seed == 2) control.design = std::make_shared<Model>(random_model(9, shape));
    const Model& design = control.design ? *control.design : model;
    const Policy policy = seed % 2 == 1 ? ring_policy(design)
                                        : index_policy(design, control, random_prices(model, 1));
    const auto class_of = [](double cost) {
      return static_cast<std::size_t>(std::min(cost / 3, 39.0));
    };
    Counts literal(40);
    pcg64 random(seed);
    for (std::uint64_t draw = 0; draw < draws; ++draw) {
      ++literal[class_of(literal_trajectory(model, policy, control, random).cost)];
    }
    const auto p_value = [&](const Control& claimed) {
      const Samples samples = draw_samples(model, draws, {.control = claimed, .policies = {policy}},
                                           forced_steppings[seed]);
      Counts counts(40);
      for (const auto& [bin, count] : cost_bins_of(samples.tallies[0])) {
        counts[class_of(cost_of_bin(bin))] += count;
      }
      return same_law_p_value(counts, literal);
    };
    CHECK(p_value(control) > false_alarm);
    Control wrong = control;
    ++wrong.delay;
    CHECK(p_value(wrong) < false_alarm);
    wrong = control;
    for (double& beta : wrong.by_node.beta) beta += 0.15;
    CHECK(p_value(wrong) < false_alarm);
  }
}

TEST_CASE("costs by node are summed exactly, and their intervals cover the exact costs") {
  const Model model = random_model(9, {.nodes = 5, .steps = 6});
  Schedule schedule(6, 5);
  for (std::size_t step = 0; step < 6; ++step) schedule(step, step % 5) = 1;
  for (const Control& control : {unequal_control(2, 5, 7), Control{0.3, 2.1, 0.6, 5.3}}) {
    const SamplerSettings settings = {
        .control = control, .policies = {{}, schedule, VaccinateInfected{}, ring_policy(model)}};
    const Sampler sampler(model, settings);
    Samples whole = sampler.start();
    Samples first = sampler.start();
    Samples second = sampler.start(30'001);
    sampler.extend(whole, 100'000);
    sampler.extend(first, 30'001);
    sampler.extend(second, 100'000);
    merge(first, second);
    CHECK(first == whole);
    for (std::size_t policy = 0; policy < 4; ++policy) {
      const auto exact = [&](const Model& of, std::size_t index) {
        return exact_law(of, settings.policies[index], {control}).cost;
      };
      const auto covers = [](const CostEstimate& estimate, double value) {
        return estimate.interval.lower <= value && value <= estimate.interval.upper;
      };
      const CostEstimate cost = estimate_cost(whole, policy, control, 1 - false_alarm);
      CHECK(covers(cost, exact(model, policy)));
      CHECK_FALSE(covers(cost, 1.02 * exact(model, policy)));
      CHECK(covers(estimate_cost_difference(whole, policy, 1, control, 1 - false_alarm),
                   exact(model, policy) - exact(model, 1)));
      CHECK(cost_tail_mean(cost_bins_of(whole.tallies[policy]), 1) ==
            doctest::Approx(cost.cost).epsilon(5e-5));
    }
  }
}

TEST_CASE("a batch function is called once for a block and step, with the table's states") {
  const Model model = with_process(random_model(3, {.nodes = 6}), Process::seir, 3);
  std::atomic<std::size_t> calls = 0;
  const Feedback infected_and_first = batch_policy(
      model,
      [&](std::size_t, auto states, auto marks) {
        ++calls;
        for (std::size_t cell = 0; cell < states.size(); ++cell) {
          marks[cell] = states[cell] == 2 || cell % 6 == 0;
        }
      },
      "mine");
  const Feedback alike = [](std::size_t, auto state, auto vaccinate) {
    for (std::size_t node = 0; node < 6; ++node) vaccinate[node] = state[node] == 1 || node == 0;
  };
  SamplerSettings settings = {.control = Control{0.4, 3}, .policies = {infected_and_first, alike}};
  const Samples samples = draw_samples(model, 1500, settings);
  CHECK(samples.tallies[0] == samples.tallies[1]);
  CHECK(calls == 2 * model.steps);
  settings.control->budget = 1;
  CHECK_THROWS_WITH_AS(draw_samples(model, 1500, settings),
                       doctest::Contains("the policy mine gives"), InputError);
  Schedule schedule(model.steps, 6);
  schedule(3, 0) = schedule(3, 4) = 1;
  settings.policies = {schedule};
  CHECK_THROWS_WITH_AS(draw_samples(model, 1, settings), doctest::Contains("2 doses at step 3"),
                       InputError);
}

TEST_CASE("costs are counted to five digits, from which quantiles and the tail follow") {
  for (const double cost : {0.0, 1.0, 0.3, 7.25, 99'999.0, 100'000.0, 1.2345e-7, 6.5e20}) {
    CHECK(cost_of_bin(bin_of_cost(cost)) == cost);
  }
  CHECK(cost_of_bin(bin_of_cost(123'456)) == 123'460);
  CHECK(bin_of_cost(9.99996) == bin_of_cost(10));
  CHECK(bin_of_cost(1e9) - bin_of_cost(1e8) == 90'000);
  const Frequencies bins = {
      {bin_of_cost(1), 50}, {bin_of_cost(2), 45}, {bin_of_cost(10), 3}, {bin_of_cost(30), 2}};
  CHECK(cost_quantile(bins, 0.5) == 1);
  CHECK(cost_quantile(bins, 0.95) == 2);
  CHECK(cost_quantile(bins, 0.951) == 10);
  CHECK(cost_tail_mean(bins) == doctest::Approx(18));
  CHECK(cost_tail_mean(bins, 0.04) == doctest::Approx(20));
  CHECK(std::isnan(cost_quantile({}, 0.5)));
}

}  // namespace
}  // namespace transnn::testing
