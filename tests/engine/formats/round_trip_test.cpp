#include <fmt/format.h>

#include <pcg_random.hpp>
#include <sstream>

#include "reading.hpp"
#include "transnn/error.hpp"
#include "transnn/generators.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

std::string written(const Network& network) {
  std::ostringstream out;
  write_network(out, network);
  return out.str();
}

void require_same(const Network& read, const Network& original) {
  REQUIRE(read.labels == original.labels);
  REQUIRE(read.links == original.links);
  REQUIRE(read.times == original.times);
  REQUIRE(read.ends == original.ends);
  REQUIRE(read.directed == original.directed);
  if (!original.links.empty()) REQUIRE(read.weighted == original.weighted);
}

std::string awkward_label(pcg64& random) {
  const std::vector<std::string> parts{
      "a",      "0",      "7",    " ",  ",",  ";",          "\t", "\n",
      "\"",     "'",      "#",    "%",  "=",  "-",          "é",  "日",
      "source", "target", "// ",  "{",  "|",  "*Vertices ", "\r", std::string(1, '\0'),
      "\x1A",   "\uFEFF", "%013", "NA", "e3", ".0",         "(",  "12"};
  std::string label;
  for (auto count = 1 + random(3); count > 0; --count) label += parts[random(parts.size())];
  return label;
}

// The network in each format that declares its nodes, which are labelled from 0.
std::vector<std::string> in_every_format(const Network& network) {
  const char* way = network.directed ? "directed" : "undirected";
  std::string graphml = fmt::format(
      "<graphml><key id='w' for='edge' attr.name='weight'/><graph edgedefault='{}'>", way);
  std::string gexf = fmt::format("<gexf><graph defaultedgetype='{}'><nodes>", way);
  std::string gml = fmt::format("graph [ directed {:d}\n", network.directed);
  std::string pajek = fmt::format("*Vertices {}\n", network.labels.size());
  const std::size_t size = network.labels.size();
  for (std::size_t node = 0; node < size; ++node) {
    graphml += fmt::format("<node id='{}'/>", node);
    gexf += fmt::format("<node id='n{0}' label='{0}'/>", node);
    gml += fmt::format("node [ id {} ]\n", node);
    pajek += fmt::format("{} \"{}\"\n", node + 1, node);
  }
  gexf += "</nodes><edges>";
  pajek += network.directed ? "*Arcs\n" : "*Edges\n";
  std::vector<double> entries(size * size);
  for (const auto& [source, target, weight] : network.links) {
    graphml += fmt::format("<edge source='{}' target='{}'><data key='w'>{}</data></edge>", source,
                           target, weight);
    gexf += fmt::format("<edge source='n{}' target='n{}' weight='{}'/>", source, target, weight);
    gml += fmt::format("edge [ source {} target {} weight {} ]\n", source, target, weight);
    pajek += fmt::format("{} {} {}\n", source + 1, target + 1, weight);
    entries[source * size + target] = weight;
    if (!network.directed) entries[target * size + source] = weight;
  }
  std::string matrix;
  for (std::size_t i = 0; i < entries.size(); ++i)
    matrix += fmt::format("{}{}", entries[i], (i + 1) % size == 0 ? '\n' : ' ');
  return {graphml + "</graph></graphml>",
          gexf + "</edges></graph></gexf>",
          gml + "]",
          pajek,
          matrix,
          written(network)};
}

}  // namespace

TEST_CASE("a written network reads back, whatever its labels") {
  pcg64 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<std::string> nodes(1 + random(6));
    for (std::string& label : nodes) label = awkward_label(random);
    const bool weighted = random(2) == 0;
    const bool temporal = random(2) == 0;
    std::vector<LabelledLink> links(random(8));
    for (LabelledLink& link : links) {
      link = {nodes[random(nodes.size())], nodes[random(nodes.size())]};
      if (weighted) link.weight = static_cast<double>(random(5000)) / 999;
      if (temporal) link.time = static_cast<double>(random(50)) / 4 - 3;
    }
    const Network network =
        make_network(links, {.directed = random(2) == 0, .duplicates = "max"}, nodes).network;
    const std::string bytes = written(network);
    CAPTURE(bytes);
    require_same(parse_network(bytes, "f").network, network);
  }
}

TEST_CASE("every format gives the same network") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Network network = generate_network({"erdos-renyi",
                                              {{"nodes", 5 + seed}, {"mean_degree", 3}},
                                              seed,
                                              WeightRange{0.01, 1},
                                              seed % 2 == 0});
    for (const std::string& bytes : in_every_format(network)) {
      CAPTURE(bytes);
      require_same(parse_network(bytes, "f").network, network);
    }
  }
}

TEST_CASE("with no header, contacts are recognised in any order of rows and ends") {
  pcg64 random(2);
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Network network = generate_network(
        {"activity-driven",
         {{"nodes", 10 + random(60)}, {"duration", 200 + random(300)}, {"min_activity", 0.05}},
         seed});
    std::vector<std::string> rows;
    for (std::size_t i = 0; i < network.links.size(); ++i) {
      Link link = network.links[i];
      if (random(2) == 0) std::swap(link.source, link.target);
      rows.push_back(seed % 2 == 0
                         ? fmt::format("{} {} {}\n", network.times[i], link.source, link.target)
                         : fmt::format("{} {} {}\n", link.source, link.target, network.times[i]));
    }
    pcg_extras::shuffle(rows.begin(), rows.end(), random);
    std::string bytes;
    for (const std::string& row : rows) bytes += row;
    CAPTURE(seed);
    require_same(parse_network(bytes, "f").network, network);
  }
}

TEST_CASE("with no header, whole weights are not taken for nodes or times") {
  int refused = 0;
  pcg64 random(3);
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Network network = generate_network(
        {"barabasi-albert", {{"nodes", 8 + random(200)}, {"mean_degree", 4}}, seed, WeightRange{}});
    const std::uint64_t heaviest = 2 + random(39);
    std::string bytes;
    for (Link& link : network.links) {
      link.weight = static_cast<double>(1 + random(heaviest));
      bytes += fmt::format("{} {} {}\n", link.source, link.target, link.weight);
    }
    CAPTURE(seed);
    try {
      require_same(parse_network(bytes, "f").network, network);
    } catch (const InputError&) {
      ++refused;
    }
  }
  CHECK(refused <= 20);
}

TEST_CASE("reading can be cancelled") {
  CHECK_THROWS_AS(parse_network("a,b", "f", {}, {.cancelled = [] { return true; }}), Cancelled);
}
