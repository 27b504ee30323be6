#include "transnn/best_order.hpp"

#include <doctest/doctest.h>
#include <tbb/task_arena.h>

#include "choosing/pass.hpp"
#include "engine/choosing/costs.hpp"
#include "support/goodness.hpp"
#include "support/tables.hpp"

namespace transnn::testing {
namespace {

constexpr BestOrderSettings quick{.confidence = 1 - false_alarm, .effort = 0.03};

Model with_vaccine(Model model, double susceptibility, const std::vector<Node>& nodes) {
  model.has_link_factors = true;
  model.measures.push_back({.name = "vaccine",
                            .susceptibility = susceptibility,
                            .when = AtStep{0, nodes.size(), {}, nodes}});
  return model;
}

double cost_with(Model model, double susceptibility, std::span<const Node> nodes) {
  for (Snapshot& snapshot : model.snapshots) {
    for (Link& link : snapshot.links) {
      if (std::ranges::count(nodes, link.target) > 0) link.weight *= susceptibility;
    }
  }
  return exact_cost(model);
}

Model small_problem(std::uint64_t seed) {
  const Process process = std::array{Process::sis, Process::sir, Process::seir}[seed % 3];
  const std::size_t period = seed % 6 == 3 ? 3 : 1;
  Model model = plain_model(seed, process, {6, 6, 0.4, period, 0.05, 0.6});
  if (seed % 2 == 0) model.initial = {std::vector(6, 1.0 / 6), 1};
  return model;
}

TEST_CASE("the best order is nearly the best of all sets, and its floor is not above that") {
  for (std::uint64_t seed = 0; seed < 18; ++seed) {
    CAPTURE(seed);
    const Model model = small_problem(seed);
    const double susceptibility = seed % 4 == 0 ? 0 : 0.3;
    double least = HUGE_VAL;
    for (Node one = 0; one < 6; ++one) {
      for (Node other = 0; other < one; ++other) {
        least = std::min(least, cost_with(model, susceptibility, std::array{one, other}));
      }
    }
    const BestOrder best = best_order(with_vaccine(model, susceptibility, {0, 1}), 0, quick);
    const double cost = cost_with(model, susceptibility, best.nodes);
    CHECK(cost <= 1.02 * least);
    const auto holds = [](const Estimate& estimate, double truth) {
      return estimate.interval.lower <= truth && truth <= estimate.interval.upper;
    };
    CHECK(holds(best.choice.cost, cost));
    CHECK(holds(best.choice.averted, exact_cost(model) - cost));
    const Estimate floor = best.floor.value_or(Estimate{});
    CHECK(holds(floor, least));
    CHECK(floor.interval.lower > 0.75 * least);
  }
}

// Each side misses by chance less than once in a million, and a bias of 3% would show.
TEST_CASE("a pass whose lengths are a plan counts that plan's cost") {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Model model = small_problem(seed);
    if (seed >= 6) model.importation.assign(6, 0.02);
    if (seed >= 6 && seed % 3 > 0) model.initial.immune.assign(6, 0.2);
    model.has_link_factors = true;
    Model vaccinated = with_vaccine(model, 0.3, {1, 4});
    vaccinated.measures[0].coverage = seed < 6 ? 0.7 : 1;
    const Monitor monitor;
    const sampling::EventPlan plan(model, monitor);
    choosing::Pass pass(plan, vaccinated.measures[0], monitor);
    constexpr std::uint64_t epidemics = 100'000;
    for (std::uint64_t key = 0; key < epidemics; ++key) {
      pass.add(mix(key), std::array<float, 6>{0, 1, 0, 0, 1, 0}, 1000);
    }
    const double mean = static_cast<double>(pass.sums.infections) / epidemics;
    CHECK(mean == doctest::Approx(exact_cost(vaccinated)).epsilon(0.015));
  }
}

TEST_CASE("the best order respects who, and does not depend on the threads") {
  Model model = with_vaccine(random_network_model(200, 5, 0.08, 0.5, 20), 0.2, {1, 3, 5, 7});
  model.measures[0].who.emplace();
  for (Node node = 1; node < 200; node += 2) model.measures[0].who->push_back(node);
  const auto best_on = [&](int threads) {
    return tbb::task_arena(threads).execute([&] { return best_order(model, 0, quick); });
  };
  const BestOrder one = best_on(1);
  const BestOrder three = best_on(3);
  CHECK(one.nodes == three.nodes);
  CHECK(one.floor.value().value == three.floor.value().value);
  CHECK(one.choice.averted.value == three.choice.averted.value);
  CHECK(std::ranges::count_if(one.nodes, [](Node node) { return node % 2 == 1; }) == 4);
  CHECK_THROWS_AS(best_order(model, 0, {}, {.cancelled = [] { return true; }}), Cancelled);
  CHECK_THROWS_AS(best_order(model, 1), InputError);
}

TEST_CASE("any other measure races the simple orders, and has no floor") {
  // Only the hub of the star matters.
  Model star =
      model_from_links({{{0, 3, 0.9}, {3, 1, 0.9}, {3, 2, 0.9}, {3, 4, 0.9}}}, {1, 0, 0, 0, 0}, 4);
  star = with_vaccine(star, 0, {0});
  for (int kind = 0; kind < 3; ++kind) {
    Model model = star;
    Measure& measure = model.measures[0];
    if (kind == 0) measure.contacts = 0.5;
    if (kind == 1) measure.lasts = 2;
    if (kind == 2) measure.delay = 1;
    const BestOrder best = best_order(model, 0, quick);
    CHECK_FALSE(best.choice.no_search_reason.empty());
    CHECK_FALSE(best.floor);
    if (kind < 2) CHECK(best.nodes == std::vector<Node>{3});
  }
}

TEST_CASE("every model gets a plan, and a floor only where paths decide") {
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    CAPTURE(seed);
    const std::size_t budget = seed % 4;
    std::vector<Node> nodes = {0, 1, 2};
    nodes.resize(budget);
    const Model model = with_vaccine(
        with_random_measure(random_table_model(seed, 3), seed % all_triggers, seed), 0.2, nodes);
    const BestOrder best = best_order(model, 1, {.effort = 0.002});
    CHECK(best.nodes.size() == budget);
    CHECK(best.choice.no_search_reason.empty());
    CHECK_FALSE(best.floor);
  }
  const Model varying = plain_model(1, Process::sir, {.period = 2});
  CHECK(best_order(with_vaccine(varying, 0, {1}), 0, quick).choice.no_floor_reason ==
        "the network varies in time");
}

}  // namespace
}  // namespace transnn::testing
