#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/monitor.hpp"
#include "transnn/network.hpp"

namespace transnn {

/// A number that a generator takes, as the key `network.<name>`.
struct GeneratorKey {
  std::string_view name{};
  std::string_view meaning{};
  bool whole = false;                ///< Whether it must be a whole number.
  std::optional<double> fallback{};  ///< Its default. Absent: it must be given.
};

/// A family of networks.
struct Generator {
  std::string_view name{};  ///< Such as "erdos-renyi".
  std::string_view meaning{};
  std::vector<GeneratorKey> keys{};  ///< "nodes" is always the first.
};

/// Every generator.
std::vector<Generator> generators();

/// Weights drawn uniformly and independently, one a link: `network.weight_range = [low, high]`.
struct WeightRange {
  double low = 0;
  double high = 1;
};

/// Which network to make: `{"erdos-renyi", {{"nodes", 1000}, {"mean_degree", 10}}}`.
struct GeneratorSettings {
  std::string generator{};
  /// By `GeneratorKey::name`.
  std::map<std::string, double, std::less<>> values{};
  std::uint64_t seed = 1;
  /// Absent: unweighted. The links themselves do not depend on it.
  std::optional<WeightRange> weight_range{};
  /// Only "erdos-renyi" and "stochastic-block" can be directed.
  bool directed = false;
};

/// `settings` with the defaults filled in. Throws `InputError` for an unknown generator or key,
/// suggesting the nearest, and for a missing or impossible value. So do the functions below.
GeneratorSettings resolve_generator(GeneratorSettings settings);

/// The mean size of `Network::links`, found without allocating. Generating needs at most about 32
/// bytes a link and 48 a node.
double expected_links(const GeneratorSettings& settings);

/// The same settings give the same network on every platform, in time linear in the nodes and
/// links. Nodes are labelled from "0". Only "activity-driven" is temporal, with times 0, 1, ...
Network generate_network(const GeneratorSettings& settings, const Monitor& monitor = {});

}  // namespace transnn
