#include <doctest/doctest.h>

#include "transnn/make_model.hpp"
#include "transnn/network_file.hpp"

using namespace transnn;

namespace {

// The nodes a and b meet at home and at work, and b and c at work.
const Network& two_layers() {
  static const Network network =
      parse_network("source,target,layer\na,b,home\na,b,work\nb,c,work\n", "f").network;
  return network;
}

ModelSettings layered_settings() {
  return {.steps = 4,
          .recovery = {0.5},
          .initial = initial_count(two_layers(), 1),
          .layer_transmission = {0.5, 0.25}};
}

std::vector<Link> first_links(const ModelSettings& settings) {
  return make_model(two_layers(), settings).snapshots.at(0).links;
}

}  // namespace

TEST_CASE("each layer is a chance of its own, after the factors of its ends") {
  ModelSettings settings = layered_settings();
  CHECK(first_links(settings) ==
        std::vector<Link>{{1, 0, 0.625}, {0, 1, 0.625}, {2, 1, 0.25}, {1, 2, 0.25}});
  settings.susceptibility = {0.5, 1, 8};
  settings.infectivity = {1, 1, 0};
  CHECK(first_links(settings) ==
        std::vector<Link>{{1, 0, 1 - 0.75 * 0.875}, {0, 1, 0.625}, {1, 2, 1}});
  settings.mixing = {{0, 1, 0}, Table<double>(2, 2, 1)};
  settings.mixing.factors(1, 0) = 0.25;
  CHECK(first_links(settings) ==
        std::vector<Link>{{1, 0, 1 - 0.9375 * 0.96875}, {0, 1, 0.625}, {1, 2, 0.5}});
}

TEST_CASE("under factors that change, layers stay apart and weights are not capped") {
  ModelSettings settings = layered_settings();
  settings.susceptibility = {1, 0, 8};
  settings.importation = {0.25};
  CHECK(make_model(two_layers(), settings).importation == std::vector<double>{0.25, 0, 1});
  settings.transmission_factor = {0.5, 2};
  const Model model = make_model(two_layers(), settings);
  CHECK(model.has_link_factors);
  CHECK(model.layer_names == std::vector<std::string>{"home", "work"});
  REQUIRE(model.snapshots.size() == 1);
  CHECK(model.snapshots[0].links == std::vector<Link>{{1, 0, 0.5}, {1, 0, 0.25}, {1, 2, 2}});
  CHECK(model.snapshots[0].layers == std::vector<std::uint8_t>{0, 1, 1});
  CHECK(model.importation == std::vector<double>{0.25, 0, 2});
  settings.factor_repeats = false;
  CHECK(make_model(two_layers(), settings).transmission_factor ==
        std::vector<double>{0.5, 2, 1, 1});
}

TEST_CASE("a step's contacts are compounded before a factor multiplies them") {
  const Network network =
      make_network({{"a", "b", 0.5, 0}, {"a", "b", 0.5, 0}}, {.directed = true}).network;
  const Model model = make_model(
      network, {.recovery = {1}, .initial = initial_count(network, 1), .susceptibility = {0.5}});
  CHECK(model.snapshots.at(0).links == std::vector<Link>{{0, 1, 0.375}});
}

TEST_CASE("first cases are drawn among a set, less its immune nodes") {
  ModelSettings settings = layered_settings();
  settings.initial = initial_count(two_layers(), 1, std::vector<Node>{0, 2});
  CHECK(make_model(two_layers(), settings).initial.probability == std::vector{0.5, 0.0, 0.5});
  settings.process = Process::sir;
  settings.initial.immune = {1, 0, 0};
  CHECK(make_model(two_layers(), settings).initial.probability == std::vector{0.0, 0.0, 1.0});
  CHECK_THROWS_WITH(initial_count(two_layers(), 2, std::vector<Node>{1}),
                    doctest::Contains("initial.among"));
}

TEST_CASE("factors that do not fit the network are refused") {
  const auto refusal = [](auto member, const std::vector<double>& values) -> doctest::String {
    ModelSettings settings = layered_settings();
    settings.*member = values;
    try {
      make_model(two_layers(), settings);
    } catch (const InputError& error) {
      return error.refusal().key.c_str();
    }
    return "";
  };
  CHECK(refusal(&ModelSettings::susceptibility, {-1}) == "model.susceptibility");
  CHECK(refusal(&ModelSettings::infectivity, {1, 1}) == "model.infectivity");
  CHECK(refusal(&ModelSettings::importation, {2}) == "model.importation");
  CHECK(refusal(&ModelSettings::transmission_factor, {1e300}) == "model.transmission_factor");
  CHECK(refusal(&ModelSettings::layer_transmission, {0.1, 0.1, 0.1}) == "model.transmission");
}
