#include <doctest/doctest.h>

#include "engine/bounds/comparing.hpp"
#include "engine/bounds/known_bounds.hpp"
#include "transnn/exact.hpp"

namespace transnn::testing {
namespace {

Model as_sir(Model model) {
  model.process = Process::sir;
  return model;
}

Process lasting_immunity(std::uint64_t seed) {
  return seed / 3 % 2 == 0 ? Process::sir : Process::seir;
}

/// Keeps only the links between each node and one earlier node.
Model on_a_tree(Model model, std::uint64_t seed) {
  pcg64 random(seed);
  std::vector<std::uint64_t> parent(model.nodes());
  for (std::size_t node = 1; node < model.nodes(); ++node) parent[node] = random(node);
  for (Snapshot& snapshot : model.snapshots) {
    std::erase_if(snapshot.links, [&](const Link& link) {
      return parent[std::max(link.source, link.target)] != std::min(link.source, link.target);
    });
  }
  return model;
}

TEST_CASE("the message bound of the known cases") {
  for (const KnownBounds& known : {known_static_bounds(), known_alternating_bounds()}) {
    Model model = as_sir(known.model);
    CHECK(largest_gap(message_bound(model).values, flattened(known.sir_message)) < 1e-13);
    model.process = Process::seir;
    model.activation.assign(model.nodes(), 0.4);
    CHECK(largest_gap(message_bound(model).values, flattened(known.seir_message)) < 1e-13);
  }
}

TEST_CASE("exact <= message wherever that is said to be proven") {
  int varying = 0;
  int strictly_above = 0;
  for (std::uint64_t seed = 0; seed < 900; ++seed) {
    CAPTURE(seed);
    Model model =
        with_harsh_process(harsh_model(seed, 2 + seed % 5, 9), lasting_immunity(seed), seed);
    if (seed % 4 == 1) {  // Nobody recovers.
      model.self_loops.assign(model.nodes(), 1);
      for (Snapshot& snapshot : model.snapshots) snapshot.self_loops.clear();
    }
    if (!why_message_is_unproven(model).empty()) {
      CHECK(model.period > 1);
      continue;
    }
    const Table<double> exact = exact_law(model).ever;
    const Table<double> bound = message_bound(model);
    CHECK(largest_excess(exact, bound) < 1e-14);
    varying += model.period > 1 ? 1 : 0;
    strictly_above += largest_excess(bound, exact) > 1e-6 ? 1 : 0;
  }
  CHECK(varying > 100);
  CHECK(strictly_above > 100);
}

TEST_CASE("message passing is exact on a tree, with any timing of contacts and any schedule") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    const Model model = with_harsh_process(on_a_tree(harsh_model(seed, 2 + seed % 5, 9), seed),
                                           lasting_immunity(seed), seed);
    CHECK(why_message_is_unproven(model).empty());
    CHECK(largest_gap(message_bound(model).values, exact_law(model).ever.values) < 1e-14);
    const Control control{.beta = 0.4};
    const Schedule schedule = random_schedule(seed, model);
    CHECK(largest_gap(message_bound(model, control, schedule).values,
                      exact_law(model, schedule, {control}).ever.values) < 1e-14);
  }
}

TEST_CASE("message passing is no bound on a time-varying network") {
  // Node 0 is a case with probability 0.1, and reaches node 6 along 32 paths, which the messages
  // take for independent. Node 8 is infected just if node 6 was spared until node 7 meets it.
  std::vector<std::vector<Link>> links(8);
  for (Node target = 1; target <= 6; ++target) {
    for (Node source = 0; source < target; ++source)
      links[target - 1].push_back({source, target, 1});
  }
  links[6] = {{7, 6, 1}};
  links[7] = {{6, 8, 1}};
  Model model = as_sir(model_from_links(links, {0.1, 0, 0, 0, 0, 0, 0, 1, 0}, 8));
  model.self_loops = {1, 1, 1, 1, 1, 1, 0, 1, 1};
  CHECK(relative_error(exact_law(model).ever(8, 8), 0.9) < 1e-13);
  CHECK(relative_error(message_bound(model)(8, 8), std::pow(0.9, 32)) < 1e-13);
  CHECK(why_message_is_unproven(model) == "the network varies in time");
}

TEST_CASE("message passing is no bound from a dependent start, nor where immunity wanes") {
  const Model fork =
      as_sir(with_random_cases(model_from_links({{{0, 2, 1}, {1, 2, 1}}}, {0, 0, 0}, 1), 1));
  CHECK(largest_excess(exact_law(fork).ever, message_bound(fork)) > 0.25);
  CHECK(why_message_is_unproven(fork) == "the start is dependent");
  Model waning = model_from_links({{{0, 1, 1}, {1, 0, 1}, {0, 2, 0.1}}}, {1, 0, 0}, 30);
  waning.self_loops = {0, 1, 0};
  waning.process = Process::sirs;
  waning.waning.assign(3, 1);
  CHECK(largest_excess(exact_law(waning).ever, message_bound(waning)) > 0.5);
  CHECK(why_message_is_unproven(waning) == "a node can be infected more than once");
}

TEST_CASE("with an exposed state none of them holds") {
  // The one case of node 1 comes a step late, when the bounds have passed over it.
  Model model = model_from_links({{{0, 1, 1}}}, {1, 0}, 2);
  model.self_loops = {0, 0};
  model.process = Process::seir;
  model.activation = {1, 1};
  CHECK(exact_law(model).probability(2, 1) == 1);
  for (const auto solve : {bound_by_transnn, bound_by_linear, bound_by_pairs}) {
    CHECK(solve(model, {}, {}).nodes(2, 1) == 0);
  }
  for (const auto why : {why_transnn_is_unproven, why_linear_is_unproven, why_pair_is_unproven}) {
    CHECK(why(model) == "the process has an exposed state");
  }
}

TEST_CASE("the message bound keeps the digits of tiny probabilities") {
  const Model chain = as_sir(model_from_links({{{0, 1, 1e-100}, {1, 2, 1e-100}}}, {1, 0, 0}, 2));
  CHECK(relative_error(message_bound(chain)(2, 2), 1e-200) < 1e-14);
}

TEST_CASE("the message bound is the same on any threads, reports progress and can be cancelled") {
  const Model fixed = as_sir(large_model(20'000, 12));
  Model varying = fixed;
  varying.period = 2;
  const auto both = [&] { return std::vector{message_bound(fixed), message_bound(varying)}; };
  CHECK((with_threads(1, both) == with_threads(5, both)));
  CHECK(reports_progress([&](const Monitor& monitor) { message_bound(fixed, monitor); }));
  CHECK_THROWS_AS(message_bound(fixed, cancel_after(2)), Cancelled);
  CHECK_THROWS_AS(message_bound(fixed, {}, Schedule(3, 3)), InputError);
  CHECK_THROWS_AS(message_bound(Model{}), InputError);
}

}  // namespace
}  // namespace transnn::testing
