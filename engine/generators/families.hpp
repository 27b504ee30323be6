#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "transnn/generators.hpp"

namespace transnn::generation {

class Random;

/// A generator's settings, with every key present, finite, not negative, and whole if it must be.
struct Values {
  const GeneratorSettings& settings;

  double number(std::string_view key) const { return settings.values.find(key)->second; }
  Node whole(std::string_view key) const { return static_cast<Node>(number(key)); }

  /// Throws `InputError` unless `holds`, saying that the key's value "must <rule>".
  void require(bool holds, std::string_view key, std::string_view rule) const;
  void require_at_most(std::string_view key, double limit, std::string_view why = "") const;
};

/// A network in the making. Its links may be added in any order and either way round.
struct Draft {
  const Values& values;
  Node nodes;
  Random& random;
  const Monitor& monitor;
  Network& network;

  void add(Node source, Node target) const {
    network.links.push_back({source, target});
    if (network.links.size() % 65'536 == 0) monitor.poll();
  }
};

struct Family {
  Generator generator;
  /// Checks the values against each other, and returns the mean number of links.
  double (*count)(const Values&);
  void (*generate)(const Draft&);
  bool may_be_directed = false;
};

/// Ring, grid, star, tree and complete.
std::vector<Family> fixed_families();
/// Erdos-Renyi and stochastic block.
std::vector<Family> independent_families();
/// Barabasi-Albert, Watts-Strogatz and random regular.
std::vector<Family> degree_families();
Family activity_driven_family();
Family bursty_family();

/// The count and the links of a ring in which each node has `mean_degree` neighbours.
double count_ring(const Values& values);
void generate_ring(const Draft& draft);

inline constexpr GeneratorKey nodes_key{"nodes", "the number of nodes", true};

}  // namespace transnn::generation
