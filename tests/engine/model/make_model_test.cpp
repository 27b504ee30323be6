#include "transnn/make_model.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "transnn/error.hpp"

using namespace transnn;

namespace {

Network pair_network(double weight) {
  return {.labels = {"a", "b"}, .links = {{0, 1, weight}}, .weighted = true};
}

Network contacts(const std::vector<double>& times) {
  return {.labels = {"a", "b"}, .links = std::vector(times.size(), Link{0, 1}), .times = times};
}

Model build(const Network& network, ModelSettings settings) {
  settings.initial = initial_probability(network, 0.5);
  settings.recovery_from_self_loops = true;
  return make_model(network, settings);
}

double first_weight(const Model& model) { return model.snapshots[0].links[0].weight; }

}  // namespace

TEST_CASE("labels sort with numbers in their order") {
  const std::vector<std::string> labels = {"2", "10", "a", "n2", "n10"};
  CHECK(std::is_sorted(labels.begin(), labels.end(), label_less));
  CHECK(label_less("007", "7") != label_less("7", "007"));
  CHECK(label_less("99999999999999999999998", "99999999999999999999999"));
  CHECK(find_node(labels, "n10") == 4);
  CHECK_FALSE(find_node(labels, "02"));
}

TEST_CASE("an undirected link acts both ways, and a directed one from source to target") {
  Network network = pair_network(0.3);
  CHECK(build(network, {.steps = 9}).snapshots[0].links ==
        std::vector<Link>{{1, 0, 0.3}, {0, 1, 0.3}});
  network.directed = true;
  const Model model = build(network, {.steps = 9});
  CHECK(model.snapshots.size() == 1);
  CHECK(model.snapshot_at(8)->links == std::vector<Link>{{0, 1, 0.3}});
}

TEST_CASE("weights and transmission give a probability") {
  const auto probability = [](Weights weights, double transmission) {
    return first_weight(
        build(pair_network(3), {.steps = 1, .transmission = transmission, .weights = weights}));
  };
  CHECK(probability(Weights::ignore, 0.1) == 0.1);
  CHECK(probability(Weights::exposure, 0.1) == doctest::Approx(0.271));
  CHECK(probability(Weights::exposure, 1e-200) / 1e-200 == doctest::Approx(3));
  CHECK(probability(Weights::scale, 0.1) == doctest::Approx(0.3));
  CHECK_THROWS_AS(probability(Weights::scale, 0.5), InputError);
  CHECK_THROWS_AS(probability(Weights::ignore, std::nan("")), InputError);
  CHECK_THROWS_AS(build(pair_network(3), {.steps = 1}), InputError);
}

TEST_CASE("recovery replaces self-loops, with a notice") {
  Network network = pair_network(0.3);
  network.links.push_back({1, 1, 0.9});
  CHECK(build(network, {.steps = 1}).snapshots[0].self_loops == std::vector<Link>{{1, 1, 0.9}});
  std::vector<std::string> notices;
  const Model model = make_model(
      network, {.steps = 1, .recovery = {0.25, 0.5}, .initial = initial_count(network, 1)},
      &notices);
  CHECK(model.self_loops == std::vector{0.75, 0.5});
  CHECK(model.snapshots[0].self_loops.empty());
  CHECK(notices == std::vector<std::string>{"dropped 1 self-loop, since model.recovery is given"});
}

TEST_CASE("contacts fall into steps and compound") {
  const Network network = contacts({100, 120, 180});
  CHECK(default_window(network) == 20);
  CHECK(default_window(contacts({0.1, 0.3, 0.6})) == 0.1);
  const Model model = build(network, {.transmission = 0.5, .window = 40});
  CHECK(model.steps == 3);
  CHECK(first_weight(model) == 0.75);
  CHECK(model.snapshot_at(1) == nullptr);
  CHECK(model.snapshot_at(2)->links[0].weight == 0.5);
  CHECK(build(network, {.transmission = 0.5, .window = 40, .start = 60}).snapshot_at(0) == nullptr);
  CHECK(build(contacts({0, 0.3}), {.transmission = 0.5, .window = 0.1}).steps == 4);
}

TEST_CASE("contacts repeat only when asked to") {
  const Network network = contacts({0, 2});
  CHECK_THROWS_AS(build(network, {.steps = 7, .transmission = 0.5, .window = 1}), InputError);
  const Model model =
      build(network, {.steps = 7, .transmission = 0.5, .window = 1, .repeat = true});
  CHECK(model.period == 3);
  CHECK(model.snapshot_at(5) == model.snapshot_at(2));
  CHECK(model.snapshot_at(4) == nullptr);
}

TEST_CASE("bad starts, steps and models are refused") {
  const Network network = pair_network(0.3);
  CHECK_THROWS_AS(initial_nodes(network, std::vector<std::string>{"c"}), InputError);
  CHECK_THROWS_AS(initial_probability(network, 1.2), InputError);
  CHECK_THROWS_AS(initial_count(network, 3), InputError);
  CHECK_THROWS_AS(build(network, {}), InputError);
  CHECK_THROWS_AS(build(network, {.steps = 1'000'000'000'000}), InputError);
  Model model = build(network, {.steps = 1});
  model.snapshots[0].links[0].source = 2;
  CHECK_THROWS_AS(require_valid(model), InputError);
}
