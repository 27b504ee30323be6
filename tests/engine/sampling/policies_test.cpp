#include <doctest/doctest.h>

#include <bit>

#include "support/models.hpp"
#include "support/trajectories.hpp"
#include "transnn/exact.hpp"
#include "transnn/intervals.hpp"
#include "transnn/rules.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

/// One policy of each kind. The last two are one rule, written out and as a callable.
std::vector<Policy> all_kinds(const Model& model) {
  pcg64 random(3);
  Schedule schedule(model.steps, model.nodes());
  for (std::uint8_t& cell : schedule.values) cell = random() % 2;
  ActionTable table(model.steps, std::size_t{1} << model.nodes());
  for (std::uint32_t& action : table.values) action = random() % table.columns;
  const Feedback callable = [table](std::size_t step, auto infected, auto vaccinate) {
    std::size_t state = 0;
    for (std::size_t node = 0; node < infected.size(); ++node) state |= infected[node] << node;
    for (std::size_t node = 0; node < infected.size(); ++node) {
      vaccinate[node] = table(step, state) >> node & 1;
    }
  };
  return {VaccinateNobody{}, VaccinateInfected{}, schedule, table, callable};
}

Tally without_costs(Tally tally) {
  tally.counters.erase("cost_bins");
  return tally;
}

bool covers(const Interval& interval, double value) {
  return interval.lower <= value && value <= interval.upper;
}

}  // namespace

TEST_CASE("each kind of policy gives the exact chain's joint law, and not that of another beta") {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    Model model = random_model(seed, {.nodes = 5, .steps = 3, .period = 2});
    model.reinfection = seed % 2 == 0;
    const double beta = seed < 2 ? 0.55 : 0.9;
    for (const Policy& policy : all_kinds(model)) {
      if (policy.index() == 0) continue;
      CAPTURE(seed);
      CAPTURE(policy.index());
      const Counts counts = count_states(
          fast_states(model, 1 << 19, {.control = Control{beta, 1}, .policies = {policy}},
                      forced_steppings[(seed + policy.index()) % 4]),
          5);
      const auto p_value = [&](double claimed) {
        return fit_p_value(counts, exact_law(model, policy, {{claimed, 1}, true}).joint.row(3));
      };
      CHECK(p_value(beta) > false_alarm);
      CHECK(p_value(beta * 0.96) < false_alarm);
    }
  }
}

TEST_CASE("sampled costs and their differences cover the exact ones") {
  const Model model = random_model(9, {.nodes = 5, .steps = 6});
  const Control control = {0.3, 7.5};
  const std::vector<Policy> policies = all_kinds(model);
  const Samples samples = draw_samples(model, 300'001, {.control = control, .policies = policies});
  const auto exact_cost = [&](const Model& of, std::size_t policy) {
    return exact_law(of, policies[policy], {control}).cost;
  };
  for (std::size_t policy = 0; policy < policies.size(); ++policy) {
    const CostEstimate cost = estimate_cost(samples, policy, control, 1 - false_alarm);
    CHECK(covers(cost.interval, exact_cost(model, policy)));
    CHECK_FALSE(covers(cost.interval, exact_cost(with_scaled_links(model, 1.04), policy)));
    CHECK(cost.cost == doctest::Approx(control.cost * cost.infections + cost.vaccinations));
    CHECK(covers(estimate_cost_difference(samples, policy, 2, control, 1 - false_alarm).interval,
                 exact_cost(model, policy) - exact_cost(model, 2)));
  }
  CHECK(samples.tallies[3] == samples.tallies[4]);
}

TEST_CASE("policies face one epidemic, and none changes another's counts") {
  const Model model = random_model(4, {.nodes = 6});
  const std::vector<Policy> policies = all_kinds(model);
  for (const Stepping stepping : forced_steppings) {
    const Tally uncontrolled = draw_samples(model, 9000, {}, stepping).tallies[0];
    for (const Tally& tally :
         draw_samples(model, 9000, {.control = Control{1, 2}, .policies = policies}, stepping)
             .tallies) {
      CHECK(without_costs(tally) == uncontrolled);
    }
    const Control control = {0.3, 2};
    const Samples together =
        draw_samples(model, 9000, {.control = control, .policies = policies}, stepping);
    CHECK(without_costs(together.tallies[0]) == uncontrolled);
    for (std::size_t policy = 0; policy < policies.size(); ++policy) {
      const Samples alone =
          draw_samples(model, 9000, {.control = control, .policies = {policies[policy]}}, stepping);
      CHECK(alone.tallies[0] == together.tallies[policy]);
      CHECK(alone.costs(0, 0) == together.costs(policy, policy));
    }
  }
}

TEST_CASE("the rules inside the sampler decide as their own calls do") {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    pcg64 random(seed);
    const double most = seed % 3 == 0 ? 1 : 0.1;
    const std::size_t nodes = seed < 22 ? 14 : 300;
    Model model = random_model(seed, {.nodes = nodes,
                                      .steps = 4,
                                      .density = 6.0 / nodes,
                                      .period = 2,
                                      .least_weight = seed % 3 == 1 ? most : 0,
                                      .most_weight = most});
    model.reinfection = seed % 2 == 0;
    model.self_loops[2] = 0;
    model.snapshots[0].links[0].weight = 1;
    model.snapshots[0].links[9].weight = 1e-13;
    if (seed % 5 == 0) model.snapshots.pop_back();
    const Control control = {seed % 7 == 0 ? 0 : uniform(random), 3};
    Table<double> prices(model.steps + 1, nodes);
    for (double& price : prices.values) price = std::exp(6 * uniform(random)) - 2;
    const Model immune = with_process(model, processes[1 + seed % 4].process, seed);
    const auto check = [&](const Model& of, const Feedback& rule) {
      const Feedback hidden = [&](auto... arguments) { rule(arguments...); };
      for (const Stepping stepping : {Stepping::sparse_first, Stepping::dense_first}) {
        const Samples samples =
            draw_samples(of, 700, {.control = control, .policies = {rule, hidden}}, stepping);
        CAPTURE(seed);
        CAPTURE(stepping);
        CHECK(samples.tallies[0] == samples.tallies[1]);
        CHECK(samples.costs(0, 0) == samples.costs(1, 1));
        CHECK(static_cast<bool>(samples.costs(0, 0).vaccinations > 0));
      }
    };
    check(model, index_policy(model, control, prices));
    check(model, ring_policy(model));
    check(immune, ring_policy(immune));
  }
}

// It is small enough for the sanitizers, and reaches each method of drawing links, a second span of
// nodes, and both changes of mode.
TEST_CASE("each rule decides as its own calls do, on each kind of link" *
          doctest::test_suite("quick")) {
  const RandomModel shapes[] = {
      {.nodes = 30,
       .steps = 3,
       .density = 0.9,
       .period = 2,
       .least_weight = 1e-4,
       .most_weight = 0.2},
      {.nodes = 30, .steps = 3, .density = 0.5, .least_weight = 0.05, .most_weight = 0.05},
      {.nodes = 260, .steps = 2, .density = 0.005}};
  const Control control = {0.4, 2};
  for (const RandomModel& shape : shapes) {
    const Model sis = random_model(1, shape);
    Model seirs = with_process(sis, Process::seirs, 1);
    seirs.initial.immune.assign(shape.nodes, 0.1);
    const auto check = [&](const Model& model, const Feedback& rule, Stepping stepping) {
      const Samples samples = draw_samples(
          model, 40, {.control = control, .policies = {rule, Feedback::Function(rule)}}, stepping);
      CHECK(samples.tallies[0] == samples.tallies[1]);
      CHECK(samples.costs(0, 0) == samples.costs(1, 1));
      CHECK(static_cast<bool>(samples.costs(0, 0).vaccinations > 0));
    };
    const Table<double> prices(shape.steps + 1, shape.nodes, 12);
    check(sis, index_policy(sis, control, prices), Stepping::sparse_first);
    check(seirs, ring_policy(seirs), Stepping::dense_first);
  }
}

TEST_CASE("a rule keeps its kind when it is held as a feedback policy" *
          doctest::test_suite("quick")) {
  const Model model = random_model(1);
  const Feedback ring = ring_policy(model);
  const Feedback::Function wrapped = ring;
  CHECK(kind_of(ring) == PolicyKind::ring);
  CHECK(kind_of(index_policy(model, {0.5, 1}, Table<double>(6, 4))) == PolicyKind::index);
  CHECK(kind_of(wrapped) == PolicyKind::consulted);
  CHECK_THROWS_AS(require_valid(Feedback{}, model), InputError);
}

TEST_CASE("common random numbers keep the variance of a paired difference small") {
  for (const double spread : {0.0, 0.5}) {
    Model model = random_network_model(200, 8, 0.06, spread, 20);
    model.initial = {std::vector(200, 0.1)};
    Schedule some(model.steps, model.nodes());
    for (std::size_t cell = 0; cell < some.values.size(); cell += 10) some.values[cell] = 1;
    const SamplerSettings settings = {.control = Control{0.9, 1}, .policies = {{}, some}};
    for (const Stepping stepping : {Stepping::sparse, Stepping::dense}) {
      const Table<CostSums> costs = draw_samples(model, 4096, settings, stepping).costs;
      const auto variance = [](const CostSums& sums) {
        const double mean = static_cast<double>(sums.infections) / 4096;
        return static_cast<double>(sums.infections_squared) / 4096 - mean * mean;
      };
      // With independent draws, the two sides would be equal but for the factor.
      CHECK(variance(costs(1, 0)) < 0.1 * (variance(costs(0, 0)) + variance(costs(1, 1))));
    }
  }
}

TEST_CASE("cost sums count steps 0 to T-1, in whole numbers" * doctest::test_suite("quick")) {
  const Model certain = model_from_links({{{0, 0, 1}, {0, 1, 1}}}, {1, 0}, 3);
  const Samples samples = draw_samples(
      certain, 10,
      {.control = Control{1, 2}, .policies = {VaccinateNobody{}, VaccinateInfected{}}});
  CHECK(samples.costs(0, 0) == CostSums{50, 0, 250, 0, 0, 10, 10});
  CHECK(samples.costs(1, 1) == CostSums{50, 30, 250, 150, 90, 13, 13});
  CHECK(samples.costs(1, 0) == CostSums{0, 30, 0, 0, 90, 3, 3});
}

TEST_CASE("a schedule is paid for after the epidemic has died out" * doctest::test_suite("quick")) {
  const Model dead = model_from_links({{}}, {1, 0}, 4);
  const Samples samples =
      draw_samples(dead, 3, {.control = Control{0.5, 1}, .policies = {Schedule(4, 2, 1)}});
  CHECK(static_cast<int>(samples.costs(0, 0).vaccinations) == 24);
}

TEST_CASE("an exception from a callable reaches the caller" * doctest::test_suite("quick")) {
  const Feedback failing = [](std::size_t, auto, auto) { throw std::domain_error("mine"); };
  CHECK_THROWS_AS(
      draw_samples(random_model(1), 20'000, {.control = Control{}, .policies = {failing}}),
      std::domain_error);
}
