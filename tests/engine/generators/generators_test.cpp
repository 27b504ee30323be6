#include "transnn/generators.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <set>

#include "generators/random.hpp"
#include "transnn/network_statistics.hpp"

using namespace transnn;

namespace {

GeneratorSettings usual_settings(const Generator& generator) {
  GeneratorSettings settings{std::string(generator.name), {{"nodes", 200}}};
  for (const GeneratorKey& key : generator.keys) {
    if (key.name == "mean_degree") settings.values["mean_degree"] = 6;
  }
  return settings;
}

NetworkStatistics generated(const GeneratorSettings& settings) {
  return network_statistics(generate_network(settings));
}

// In standard deviations. Beyond 5 is a false alarm once in 1.7 million.
double binomial_score(double count, double trials, double probability) {
  return std::abs(count - trials * probability) /
         std::sqrt(trials * probability * (1 - probability));
}

}  // namespace

TEST_CASE("every generator makes a simple network, and weights leave its links alone") {
  for (const Generator& generator : generators()) {
    CAPTURE(generator.name);
    GeneratorSettings settings = usual_settings(generator);
    const Network plain = generate_network(settings);
    const NetworkStatistics statistics = network_statistics(plain);
    CHECK(statistics.nodes == 200);
    CHECK(statistics.self_loops == 0);
    CHECK(plain.temporal() == (generator.name == "activity-driven" || generator.name == "bursty"));
    std::set<std::pair<Node, Node>> pairs;
    for (const Link& link : plain.links) pairs.insert(std::minmax(link.source, link.target));
    if (!plain.temporal()) CHECK(pairs.size() == plain.links.size());

    settings.weight_range = WeightRange{0.2, 0.3};
    Network weighted = generate_network(settings);
    const Spread weights = network_statistics(weighted).weights.value_or(Spread{});
    CHECK((weights.min >= 0.2 && weights.min < 0.21 && weights.max > 0.29 && weights.max <= 0.3));
    for (Link& link : weighted.links) link.weight = 1;
    CHECK(weighted.links == plain.links);
  }
}

// These values record the networks as released: a change to them changes users' results.
TEST_CASE("a seed gives the same network on every platform") {
  const std::map<std::string_view, std::uint64_t> fingerprints{
      {"erdos-renyi", 419081340},     {"stochastic-block", 423165341},
      {"barabasi-albert", 337972560}, {"watts-strogatz", 265608080},
      {"random-regular", 263035757},  {"activity-driven", 185780226}};
  for (const Generator& generator : generators()) {
    if (!fingerprints.contains(generator.name)) continue;
    GeneratorSettings settings = usual_settings(generator);
    const Network network = generate_network(settings);
    std::uint64_t fingerprint = 0;
    for (const Link& link : network.links) {
      fingerprint = (fingerprint * 200 * 200 + std::uint64_t{link.source} * 200 + link.target) %
                    1'000'000'007;
    }
    CAPTURE(generator.name);
    CHECK(fingerprint == fingerprints.at(generator.name));
    settings.seed = 2;
    CHECK(generate_network(settings).links != network.links);
  }
}

TEST_CASE("fixed shapes") {
  CHECK(generate_network({"ring", {{"nodes", 4}}}).links ==
        std::vector<Link>{{0, 1}, {0, 3}, {1, 2}, {2, 3}});
  CHECK(generate_network({"grid", {{"nodes", 5}, {"width", 3}}}).links ==
        std::vector<Link>{{0, 1}, {0, 3}, {1, 2}, {1, 4}, {3, 4}});
  CHECK(generate_network({"star", {{"nodes", 3}}}).links == std::vector<Link>{{0, 1}, {0, 2}});
  CHECK(generate_network({"tree", {{"nodes", 5}}}).links ==
        std::vector<Link>{{0, 1}, {0, 2}, {1, 3}, {1, 4}});
  CHECK(generated({"complete", {{"nodes", 7}}}).arcs == 42);
}

TEST_CASE("Erdos-Renyi links each pair with its probability") {
  for (const bool directed : {false, true}) {
    std::map<std::pair<Node, Node>, double> counts;
    constexpr int seeds = 4000;
    for (std::uint64_t seed = 0; seed < seeds; ++seed) {
      const GeneratorSettings settings{
          "erdos-renyi", {{"nodes", 5}, {"mean_degree", 1.2}}, seed, {}, directed};
      for (const Link& link : generate_network(settings).links)
        ++counts[{link.source, link.target}];
    }
    REQUIRE(counts.size() == (directed ? 20 : 10));
    double total = 0;
    for (const auto& [pair, count] : counts) {
      CHECK(binomial_score(count, seeds, 0.3) < 5);
      total += count;
    }
    const double trials = seeds * static_cast<double>(counts.size());
    CHECK(binomial_score(total, trials, 0.3) < 5);
    CHECK(binomial_score(total, trials, 0.32) > 5);
  }
  CHECK(generated({"erdos-renyi", {{"nodes", 9}, {"mean_degree", 8}}}).arcs == 72);
  CHECK(generated({"erdos-renyi", {{"nodes", 9}, {"mean_degree", 0}}}).arcs == 0);
}

TEST_CASE("blocks mix and rings are rewired as much as is asked") {
  const Network blocks =
      generate_network({"stochastic-block",
                        {{"nodes", 20'000}, {"mean_degree", 10}, {"blocks", 4}, {"mixing", 0.2}}});
  double between = 0;
  for (const Link& link : blocks.links) between += link.source / 5000 != link.target / 5000;
  CHECK(binomial_score(between, static_cast<double>(blocks.links.size()), 0.2) < 5);
  CHECK(binomial_score(between, static_cast<double>(blocks.links.size()), 0.21) > 5);

  const Network ring = generate_network(
      {"watts-strogatz", {{"nodes", 50'000}, {"mean_degree", 4}, {"rewiring", 0.2}}});
  double far = 0;
  for (const Link& link : ring.links)
    far += link.target - link.source > 2 && link.target - link.source < 49'998;
  CHECK(ring.links.size() == 100'000);
  CHECK(binomial_score(far, 1e5, 0.2) < 5);
  CHECK(binomial_score(far, 1e5, 0.21) > 5);
}

TEST_CASE("preferential attachment leaves 2 / (m + 2) of the nodes with the least degree") {
  const Network network =
      generate_network({"barabasi-albert", {{"nodes", 50'000}, {"mean_degree", 4}}});
  std::vector<int> degrees(50'000);
  for (const Link& link : network.links) ++degrees[link.source], ++degrees[link.target];
  const auto least = static_cast<double>(std::count(degrees.begin(), degrees.end(), 2));
  CHECK(binomial_score(least, 50'000, 0.5) < 5);
  CHECK(binomial_score(least, 50'000, 0.48) > 5);
}

TEST_CASE("random regular networks are regular at every density") {
  for (int degree = 0; degree < 12; ++degree) {
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
      const NetworkStatistics statistics =
          generated({"random-regular", {{"nodes", 12}, {"mean_degree", degree}}, seed});
      REQUIRE(statistics.out_degree.min == degree);
      REQUIRE(statistics.out_degree.max == degree);
    }
  }
}

TEST_CASE("activities have the mean of their power law") {
  // With one time and one contact, a node makes a link with the mean activity: for a density
  // proportional to a^-2 on [0.1, 1] that is log(10) / 9.
  const GeneratorSettings settings{"activity-driven",
                                   {{"nodes", 200'000},
                                    {"duration", 1},
                                    {"contacts", 1},
                                    {"min_activity", 0.1},
                                    {"exponent", 2}}};
  const double mean = std::log(10.0) / 9;
  const auto links = static_cast<double>(generate_network(settings).links.size());
  CHECK(expected_links(settings) == doctest::Approx(2e5 * mean));
  CHECK(binomial_score(links, 2e5, mean) < 5);
  CHECK(binomial_score(links, 2e5, 1.04 * mean) > 5);
}

TEST_CASE("bursty contacts have their mean number, and meetings their law of lengths") {
  const GeneratorSettings settings{
      "bursty", {{"nodes", 2000}, {"mean_degree", 20}, {"duration", 1e7}, {"burst_exponent", 4}}};
  const Network network = generate_network(settings);
  // The count has a standard deviation below 1%.
  CHECK(static_cast<double>(network.links.size()) ==
        doctest::Approx(expected_links(settings)).epsilon(0.05));
  std::map<std::pair<Node, Node>, std::pair<double, int>> latest;
  std::array<double, 2> reaching{};
  for (std::size_t i = 0; i < network.links.size(); ++i) {
    auto& [next_time, length] = latest[{network.links[i].source, network.links[i].target}];
    length = network.times[i] == next_time ? length + 1 : 1;
    next_time = network.times[i] + 1;
    if (length <= 2) ++reaching.at(static_cast<std::size_t>(length - 1));
  }
  CHECK(binomial_score(reaching[1], reaching[0], 1.0 / 8) < 5);
  CHECK(binomial_score(reaching[1], reaching[0], 1.0 / 7) > 5);
}

TEST_CASE("the portable functions agree with the C library") {
  for (const double x : {1e-300, 1e-9, 0.1, 0.7, 0.999999, 1.5, 40.0}) {
    CHECK(std::abs(generation::portable_log(x) / std::log(x) - 1) < 1e-14);
    CHECK(std::abs(generation::portable_log1p(x) / std::log1p(x) - 1) < 1e-14);
    CHECK(std::abs(generation::portable_exp(-x) / std::exp(-x) - 1) < 1e-13);
  }
}

TEST_CASE("impossible settings are refused before anything is allocated") {
  const auto refuses = [](const GeneratorSettings& settings, const char* message) {
    CHECK_THROWS_WITH_AS(generate_network(settings), doctest::Contains(message), InputError);
  };
  refuses({"erdos-reyni", {{"nodes", 5}}}, "did you mean \"erdos-renyi\"");
  refuses({"erdos-renyi", {{"nodes", 5}}}, "needs network.mean_degree");
  refuses({"erdos-renyi", {{"nodes", 5}, {"mean_degre", 2}}}, "did you mean \"mean_degree\"");
  refuses({"erdos-renyi", {{"nodes", 5}, {"mean_degree", 5}}}, "at most 4");
  refuses({"ring", {{"nodes", 5.5}}}, "whole");
  refuses({"star", {{"nodes", 1e12}}}, "at most");
  refuses({"complete", {{"nodes", 1e6}}}, "GB of memory");
  refuses({"random-regular", {{"nodes", 5}, {"mean_degree", 3}}}, "even");
  refuses({"star", {{"nodes", 5}}, 1, WeightRange{0.5, 0.1}}, "weight_range");
  refuses({"star", {{"nodes", 5}}, 1, {}, true}, "undirected");
  CHECK_THROWS_AS(generate_network({"star", {{"nodes", 5}}}, {.cancelled = [] { return true; }}),
                  Cancelled);
}
