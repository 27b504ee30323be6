#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <pcg_random.hpp>

#include "transnn/network_file.hpp"
#include "transnn/network_statistics.hpp"

using namespace transnn;

TEST_CASE("nodes and links come in one order, however they are given") {
  const Network network =
      make_network({{"10", "x", 0.1}, {"007", "2", 0.2}, {"7", "10", 0.3}}).network;
  CHECK(network.labels == std::vector<std::string>{"2", "007", "7", "10", "x"});
  CHECK(network.links == std::vector<Link>{{0, 1, 0.2}, {2, 3, 0.3}, {3, 4, 0.1}});
  CHECK(network.weighted);
  CHECK(!network.directed);
}

TEST_CASE("labels of any shape are sorted as label_less has it") {
  pcg64 random(1);
  const std::vector<std::string> parts{
      "0", "1", "9", "00", "a", "/", ":", "é", "a long stem of a name", std::string(300, '7')};
  std::vector<LabelledLink> links(5000);
  for (LabelledLink& link : links) {
    for (auto count = 1 + random(4); count > 0; --count) link.source += parts[random(parts.size())];
    link.target = std::to_string(random(10'000));
  }
  const std::vector<std::string> labels = make_network(links).network.labels;
  CHECK(std::is_sorted(labels.begin(), labels.end(), label_less));
  for (const LabelledLink& link : links) REQUIRE(find_node(labels, link.source));
}

TEST_CASE("a repeated link is one link, and another weight needs a rule") {
  CHECK(make_network({{"a", "b", 0.2}, {"b", "a", 0.2}}).reading.merged == 1);
  const std::vector<LabelledLink> links{{"a", "b", 0.25}, {"b", "a", 0.5}};
  CHECK_THROWS_WITH_AS(make_network(links), doctest::Contains("network.directed = true"),
                       InputError);
  CHECK(make_network(links, {.directed = true, .transpose = true}).network.links ==
        std::vector<Link>{{0, 1, 0.5}, {1, 0, 0.25}});
  for (const auto& [rule, weight] :
       {std::pair{"sum", 0.75}, {"max", 0.5}, {"min", 0.25}, {"mean", 0.375}}) {
    CHECK(make_network(links, {.duplicates = rule}).network.links ==
          std::vector<Link>{{0, 1, weight}});
  }
  CHECK_THROWS_AS(make_network(links, {.duplicates = "most"}), InputError);
}

TEST_CASE("faulty links are named by their number") {
  CHECK_THROWS_WITH(make_network({{"a", "b", 0.1}, {"b", "c"}}), doctest::Contains("link 2"));
  CHECK_THROWS_WITH(make_network({{"a", "b", std::nan("")}}), doctest::Contains("finite"));
  CHECK_THROWS_WITH(make_network({{"a", ""}}), doctest::Contains("empty"));
  CHECK_THROWS_WITH(make_network({{"a", std::string(5000, 'b')}}), doctest::Contains("limit"));
  CHECK_THROWS_AS(make_network({}), InputError);
  CHECK(make_network({{"a", "b", 1}, {"b", "c", 3}}).network.first_improbable_weight ==
        "network.links, link 2");
}

TEST_CASE("statistics of a static network") {
  const std::vector<std::string> lone{"z"};
  const NetworkStatistics statistics =
      network_statistics(make_network({{"a", "b", 1}, {"b", "a", 2}, {"a", "c", 3}, {"d", "d", 6}},
                                      {.directed = true}, lone)
                             .network);
  CHECK(statistics.nodes == 5);
  CHECK(statistics.arcs == 3);
  CHECK(statistics.self_loops == 1);
  CHECK(statistics.isolated_nodes == 2);
  CHECK(statistics.components == 3);
  CHECK(statistics.largest_component == 3);
  CHECK(statistics.out_degree.max == 2);
  CHECK(statistics.in_degree.max == 1);
  CHECK(statistics.weights.value_or(Spread{}).mean == 3);
  CHECK(!statistics.time);
}

TEST_CASE("statistics of a temporal network") {
  const NetworkStatistics statistics = network_statistics(
      make_network({{"a", "b", {}, 2'000'000}, {"b", "a", {}, 20}, {"b", "c", {}, 40}}).network);
  const TimeSpan time = statistics.time.value_or(TimeSpan{});
  CHECK(statistics.links == 3);
  CHECK(statistics.arcs == 4);
  CHECK(time.first == 20);
  CHECK(time.longest_gap == 1'999'960);
  CHECK(time.default_window == 20);
  CHECK(time.suggested_window == 3600);
}
