#include <doctest/doctest.h>

#include "bounds/pair_network.hpp"
#include "engine/bounds/comparing.hpp"
#include "engine/bounds/known_bounds.hpp"
#include "engine/bounds/literal_pairs.hpp"
#include "transnn/exact.hpp"

namespace transnn::testing {
namespace {

/// Each step has this many random contacts, which act both ways.
Model passing_contacts(std::size_t nodes, std::size_t contacts, std::size_t steps, double stay) {
  pcg64 random(nodes);
  std::vector<std::vector<Link>> links(steps);
  std::vector<Node> order(nodes);
  std::iota(order.begin(), order.end(), 0);
  for (std::vector<Link>& snapshot : links) {
    for (std::size_t place = 0; place < 2 * contacts; ++place) {
      std::swap(order[place], order[place + random(nodes - place)]);
    }
    for (std::size_t place = 0; place < 2 * contacts; ++place) {
      snapshot.push_back({order[place], order[place ^ 1], 0.4});
    }
  }
  Model model = model_from_links(links, std::vector<double>(nodes, 0), steps);
  model.initial.probability[0] = 1;
  model.self_loops.assign(nodes, stay);
  return model;
}

TEST_CASE("the pair bound of the known cases") {
  for (const KnownBounds& known : {known_static_bounds(), known_alternating_bounds()}) {
    CHECK(largest_gap(pair_bound(known.model).values, flattened(known.pair)) < 1e-13);
    CHECK(largest_gap(literal_recursion(known.model, known.model.initial.probability).values,
                      flattened(known.recursion)) < 1e-13);
  }
}

TEST_CASE("the pair bound is its literal recursion with every cut, under any schedule") {
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    CAPTURE(seed);
    const Model model = harsh_model(seed, 1 + seed % 7, seed % 20);
    CHECK(largest_gap(pair_bound(model).values, literal_pair_bound(model).values) < 1e-11);
    const Control control{.beta = seed % 5 == 0 ? 0 : 0.4};
    const Schedule schedule = random_schedule(seed, model);
    if (model.steps == 0) continue;
    CHECK(largest_gap(pair_bound(model, control, schedule).values,
                      literal_pair_bound(under_schedule(model, schedule, control.beta)).values) <
          1e-11);
  }
}

TEST_CASE("exact <= pair <= TransNN from an independent start, under any schedule") {
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    CAPTURE(seed);
    const Model model = harsh_model(seed, 2 + seed % 7, 17);
    const Table<double> bound = pair_bound(model);
    CHECK(largest_excess(exact_law(model).probability, bound) < 1e-14);
    CHECK(largest_excess(bound, transnn_bound(model)) == 0);
    const Control control{.beta = seed % 5 == 0 ? 0 : 0.4};
    const Schedule schedule = random_schedule(seed, model);
    const Table<double> planned = pair_bound(model, control, schedule);
    CHECK(largest_excess(exact_law(model, schedule, {control}).probability, planned) < 1e-14);
    CHECK(largest_excess(planned, transnn_bound(model, control, schedule)) == 0);
  }
}

TEST_CASE("exact <= pair <= linear and every cut, from exactly m random cases") {
  int plain_failures = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    CAPTURE(seed);
    const std::size_t nodes = 2 + seed % 7;
    const Model model = with_random_cases(harsh_model(seed, nodes, 9), seed / 7 % (nodes + 1));
    const Table<double> exact = exact_law(model).probability;
    const Table<double> bound = pair_bound(model);
    CHECK(largest_excess(exact, bound) < 1e-14);
    CHECK(largest_excess(bound, with_literal_cuts(model, linear_bound(model))) < 1e-11);
    const Control control{.beta = 0.4};
    const Schedule schedule = random_schedule(seed, model);
    CHECK(largest_excess(exact_law(model, schedule, {control}).probability,
                         pair_bound(model, control, schedule)) < 1e-14);
    if (largest_excess(exact, literal_recursion(model, model.initial.probability)) > 1e-6) {
      ++plain_failures;
    }
  }
  CHECK(plain_failures > 100);
}

TEST_CASE("many random cases have nearly the bound of independent ones") {
  const Model independent = large_model(4000, 20);
  const double dependent = bound_by_pairs(with_random_cases(independent, 200), {}).mean[5];
  CHECK(dependent > bound_by_pairs(independent, {}).mean[5]);
  CHECK(dependent < 1.03 * bound_by_pairs(independent, {}).mean[5]);
}

TEST_CASE("the same test shows that two plausible closures are no bounds") {
  for (const Closure closure : {Closure::usual, Closure::unconditioned}) {
    int failures = 0;
    double worst = 0;
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
      const Model model = random_model(seed, {.nodes = 2 + seed % 5, .steps = 10});
      const Table<double> exact = exact_law(model).probability;
      const Table<double> guess = literal_recursion(model, model.initial.probability, 0, closure);
      // The usual closure is exact for two nodes, which shows that it is written rightly.
      if (closure == Closure::usual && model.nodes() == 2) {
        CHECK(largest_gap(exact.values, guess.values) < 1e-11);
      }
      failures += largest_excess(exact, guess) > 1e-6 ? 1 : 0;
      worst = std::max(worst, largest_excess(exact, guess));
    }
    CHECK(failures > 10);
    CHECK(worst > 1e-3);
  }
}

TEST_CASE("the pair bound keeps the digits of tiny probabilities") {
  const Model chain = model_from_links({{{0, 1, 1e-100}, {1, 2, 1e-100}}}, {1, 0, 0}, 2);
  CHECK(relative_error(pair_bound(chain)(2, 2), 1e-200) < 1e-14);
  // So far below 1 the bound is linear in the start, and so is the truth.
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const auto scaled = [&](double scale) {
      Model model = harsh_model(seed, 6, 9);
      for (double& probability : model.initial.probability) probability *= scale;
      return model;
    };
    const Table<double> small = pair_bound(scaled(1e-30));
    const Table<double> tiny = pair_bound(scaled(1e-230));
    const Table<double> exact = exact_law(scaled(1e-230)).probability;
    double error = 0;
    bool holds = true;
    for (std::size_t cell = 0; cell < tiny.values.size(); ++cell) {
      error = std::max(error, relative_error(1e200 * tiny.values[cell], small.values[cell]));
      holds = holds && exact.values[cell] <= (1 + 1e-12) * tiny.values[cell];
    }
    CHECK(error < 1e-12);
    CHECK(holds);
  }
}

TEST_CASE("a hub of degree 100,000") {
  // Leaves that cannot infect the hub leave nothing to approximate in its own probability.
  std::vector<Link> links;
  for (Node leaf = 1; leaf <= 100'000; ++leaf) {
    links.insert(links.end(), {{0, leaf, 0.5}, {leaf, 0, leaf == 7 ? 0.3 : 1e-300}});
  }
  Model star = model_from_links({links}, std::vector<double>(100'001, 0), 4);
  star.self_loops.assign(star.nodes(), 0.6);
  star.initial.probability[0] = 0.5;
  const Model two =
      model_from_links({{{0, 0, 0.6}, {1, 1, 0.6}, {0, 1, 0.5}, {1, 0, 0.3}}}, {0.5, 0}, 4);
  const Table<double> bound = pair_bound(star);
  CHECK(bound(4, 0) >= exact_law(two).probability(4, 0));
  CHECK(bound(4, 0) <= literal_recursion(two, {0.5, 0})(4, 0) + 1e-14);
}

TEST_CASE("passes that settle, and pairs that fade, cost the bound nothing") {
  for (std::uint64_t seed = 0; seed < 30; seed += 3) {
    const Model model = harsh_model(seed, 5, 600);
    CHECK(largest_gap(pair_bound(model).values, literal_pair_bound(model).values) < 1e-11);
  }
  const Model sparse = passing_contacts(12, 2, 200, 0.8);
  CHECK(largest_gap(pair_bound(sparse).values, literal_pair_bound(sparse).values) < 1e-11);
}

TEST_CASE("the pairs that are followed stay few, however many have met") {
  for (const double stay : {0.1, 1.0}) {
    const Model model = passing_contacts(4000, 1000, 100, stay);
    const BoundSettings settings;
    const Monitor monitor;
    Pacer pacer(monitor);
    bounds::PairNetwork network(model, settings, bounds::Direction::forward, pacer);
    for (std::size_t step = 0; step < model.steps; ++step) network.move_to(step);
    // Of 200,000 arcs, those of the last 7 steps are left where w_ii w_jj = 0.01.
    const std::size_t most = stay < 1 ? 14'000 : bounds::PairNetwork::idle_limit(model) + 4000;
    CHECK(network.arcs().size() <= most);
    CHECK(network.arcs().size() > most * 9 / 10);
  }
}

TEST_CASE("a run too large to remember its rows has the same pair bound") {
  // Separate couples, whose bound keeps falling, so that each cut counts and no pass rests.
  std::vector<Link> links;
  for (Node node = 0; node < 8; ++node) links.push_back({node, node ^ 1, node < 3 ? 0.6 : 0.7});
  for (const bool symmetric : {false, true}) {
    if (symmetric) links[3].weight = 0.6;
    Model model = model_from_links({links}, std::vector<double>(140'000, 0), 70);
    model.self_loops.assign(model.nodes(), 0.7);
    model.initial.probability[2] = 1;
    check_thinning(bound_by_pairs, model, 35);
  }
}

TEST_CASE("the pair bound is the same on any threads, reports progress and can be cancelled") {
  Model fixed = large_model(20'000, 6);
  fixed.initial.probability.assign(fixed.nodes(), 1e-5);
  const Schedule schedule = random_schedule(0, fixed);
  const Model varying = passing_contacts(20'000, 5000, 6, 0.8);
  const auto all = [&] {
    return std::vector{pair_bound(fixed), pair_bound(fixed, {.beta = 0.5}, schedule),
                       pair_bound(varying)};
  };
  CHECK((with_threads(1, all) == with_threads(5, all)));
  CHECK(reports_progress([&](const Monitor& monitor) { pair_bound(fixed, monitor); }));
  CHECK_THROWS_AS(pair_bound(varying, cancel_after(2)), Cancelled);
  CHECK_THROWS_AS(pair_bound(fixed, {}, Schedule(3, 3)), InputError);
  CHECK_THROWS_AS(pair_bound(Model{}), InputError);
  CHECK(pair_effort(fixed, true).seconds > pair_effort(fixed, false).seconds);
}

}  // namespace
}  // namespace transnn::testing
