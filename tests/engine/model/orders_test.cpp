#include "transnn/orders.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <map>
#include <numeric>

#include "support/models.hpp"
#include "transnn/error.hpp"
#include "transnn/intervals.hpp"

namespace transnn {
namespace {

using NodeList = std::vector<Node>;

Model model_to_order(const std::vector<std::vector<Link>>& links, std::size_t nodes,
                     std::size_t steps) {
  return testing::model_from_links(links, std::vector(nodes, 0.5), steps);
}

NodeList order_of_all(const Model& model, Ordering ordering, std::size_t count,
                      std::uint64_t seed = 1) {
  NodeList all(model.nodes());
  std::iota(all.begin(), all.end(), 0);
  return order_nodes(model, ordering, all, count, seed);
}

}  // namespace

TEST_CASE("adaptive degree passes over a node whose links are gone") {
  // 0 and 1 share a strong link, and 2 has two weak ones.
  const Model model = model_to_order({{{0, 1, 0.9}, {2, 3, 0.3}, {4, 2, 0.3}}}, 5, 3);
  CHECK(order_of_all(model, Ordering::degree, 9) == NodeList{0, 1, 2, 3, 4});
  CHECK(order_of_all(model, Ordering::adaptive_degree, 9) == NodeList{0, 2, 1, 3, 4});
  CHECK(order_nodes(model, Ordering::adaptive_degree, NodeList{4, 1, 3}, 2) == NodeList{1, 3});
  CHECK(order_of_all(model, Ordering::degree, 0).empty());
  CHECK_THROWS_AS(order_nodes(model, Ordering::degree, NodeList{5}, 1), InputError);
}

TEST_CASE("a degree counts a link in each step in which it acts") {
  const std::vector<std::vector<Link>> links = {{{0, 1, 0.3}}, {{2, 3, 0.4}}};
  CHECK(order_of_all(model_to_order(links, 4, 2), Ordering::degree, 1) == NodeList{2});
  CHECK(order_of_all(model_to_order(links, 4, 3), Ordering::degree, 1) == NodeList{0});
}

TEST_CASE("scores rank from the highest down, with ties by node and gaps last") {
  const std::vector<double> scores = {std::nan(""), 2, 7, 2, -1};
  CHECK(highest_first(scores, NodeList{4, 3, 2, 1, 0}, 5) == NodeList{2, 1, 3, 4, 0});
}

// Each of 10 intervals misses with probability 2e-6.
TEST_CASE("random orders have their law, and a longer one begins with a shorter one") {
  // A path 0 - 1 - 2 - 3, on which one pair has both directions, and a node without links.
  const Model model = model_to_order({{{0, 1, 0.5}, {1, 0, 0.5}, {1, 2, 0.1}, {3, 2, 0.9}}}, 5, 2);
  const std::map<Ordering, std::vector<double>> laws = {
      {Ordering::random, {0.2, 0.2, 0.2, 0.2, 0.2}},
      {Ordering::acquaintance, {0.125, 0.375, 0.375, 0.125, 0}}};
  constexpr std::uint64_t seeds = 4000;
  for (const auto& [ordering, law] : laws) {
    std::vector<std::uint64_t> first(5);
    for (std::uint64_t seed = 0; seed < seeds; ++seed) {
      ++first[order_of_all(model, ordering, 1, seed).front()];
    }
    for (Node node = 0; node < 5; ++node) {
      const Interval found = clopper_pearson(first[node], seeds, 1e-6);
      CHECK((found.lower <= law[node] && law[node] <= found.upper));
      CHECK(found.upper < law[node] + 0.075);
    }
    NodeList whole = order_of_all(model, ordering, 5);
    whole.resize(3);
    CHECK(whole == order_of_all(model, ordering, 3));
  }
}

TEST_CASE("a malformed measure is refused by its name and key") {
  const std::vector<std::pair<Measure, std::string>> faults = {
      {{.contacts = -1}, "contacts"},
      {{.infectivity = HUGE_VAL}, "infectivity"},
      {{.layers = {0}}, "links"},
      {{.between = {0}}, "links"},
      {{.who = NodeList{1, 0}}, "who"},
      {{.coverage = 2}, "coverage"},
      {{.when = OnEntering{7}}, "when"},
      {{.when = AtStep{.budget = 2, .order = {1, 1}}}, "order"},
      {{.who = NodeList{0}, .when = AtStep{.budget = 1, .order = {1}}}, "order"},
      {{.when = AtStep{.per_step = 1}}, "per_step"},
      {{.when = OnContactEntering{1, 1, {}}}, "when.found"},
      {{.when = OnIncidence{1, 0}}, "when.at_least"},
      {{.when = BatchFunction()}, "when"},
      {{.lasts = 0}, "lasts"}};
  Model model = model_to_order({{{0, 1, 0.5}}}, 2, 2);
  model.has_link_factors = true;
  for (const auto& [measure, part] : faults) {
    model.measures = {measure};
    model.measures.front().name = "odd";
    const std::string key = "measures.odd." + part;
    CHECK_THROWS_WITH_AS(require_valid(model), doctest::Contains(key.c_str()), InputError);
  }
}

}  // namespace transnn
