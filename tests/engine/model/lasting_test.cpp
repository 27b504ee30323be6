#include <doctest/doctest.h>

#include <cmath>
#include <pcg_random.hpp>

#include "transnn/error.hpp"
#include "transnn/make_model.hpp"
#include "transnn/network_file.hpp"

using namespace transnn;

namespace {

Model lasting_model(const std::vector<LabelledLink>& links, ModelSettings settings) {
  const Network network = make_network(links, {.directed = true}).network;
  settings.initial = initial_probability(network, 0.5);
  settings.recovery = {0.5};
  return make_model(network, settings);
}

// Of the one link that the model has.
double probability_at(const Model& model, std::size_t step) {
  const Snapshot* snapshot = model.snapshot_at(step);
  return snapshot == nullptr ? 0 : snapshot->links[0].weight;
}

}  // namespace

TEST_CASE("a contact acts in each step by the share that it covers") {
  pcg64 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<LabelledLink> links;
    for (auto count = 1 + random(4); count > 0; --count) {
      const auto start = static_cast<double>(random(30));
      links.push_back({"a", "b", 0.1 + 0.1 * static_cast<double>(random(8)), start,
                       start + static_cast<double>(random(12))});
    }
    const auto window = static_cast<double>(1 + random(5));
    const Model model = lasting_model(links, {.window = window, .start = 0});
    CHECK(probability_at(model, model.steps - 1) > 0);
    for (std::size_t step = 0; step < model.steps; ++step) {
      const double from = static_cast<double>(step) * window;
      double escape = 1;
      for (const LabelledLink& link : links) {
        const double time = link.time.value_or(0);
        const double end = link.end.value_or(0);
        const double share = time == end
                                 ? (time >= from && time < from + window ? 1 : 0)
                                 : (std::min(end, from + window) - std::max(time, from)) / window;
        escape *= std::pow(1 - link.weight.value_or(0), std::max(0.0, share));
      }
      REQUIRE(probability_at(model, step) == doctest::Approx(1 - escape).epsilon(1e-12));
    }
  }
}

TEST_CASE("a long contact takes no more room than a short one") {
  const Model model =
      lasting_model({{"a", "b", 0.5, 0, 9e6}, {"b", "c", 0.5, 1, 2}}, {.window = 1});
  CHECK(model.steps == 9'000'000);
  CHECK(model.snapshots.size() == 3);
  CHECK(probability_at(model, 8'999'999) == 0.5);
}

TEST_CASE("too many overlapping contacts are refused before they fill the memory") {
  std::vector<LabelledLink> links;
  links.reserve(20'000);
  for (int i = 0; i < 20'000; ++i) links.push_back({"hub", std::to_string(i), 0.5, i, 1e6 + i});
  CHECK_THROWS_WITH_AS(lasting_model(links, {.window = 1}),
                       doctest::Contains("larger network.window"), InputError);
}

TEST_CASE("an end sets the span, with contacts or without") {
  const std::vector<LabelledLink> links{{"a", "b", 0.5, 0}, {"a", "b", 0.25, 1}};
  CHECK(lasting_model(links, {.end = 4}).steps == 4);
  CHECK(lasting_model(links, {.end = 3.5}).steps == 4);
  const Model repeated = lasting_model(links, {.steps = 10, .repeat = true, .end = 3});
  CHECK(probability_at(repeated, 2) == 0);
  CHECK(probability_at(repeated, 4) == 0.25);
  CHECK_THROWS_WITH_AS(lasting_model(links, {.end = 0}), doctest::Contains("network.end"),
                       InputError);
}
