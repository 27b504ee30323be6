#pragma once

#include <cstddef>
#include <optional>

#include "transnn/network.hpp"

namespace transnn {

/// The smallest, mean and largest of some values; all 0 where there are none.
struct Spread {
  double min = 0;
  double mean = 0;
  double max = 0;
};

/// When a temporal network's contacts happen, in its own unit of time.
struct TimeSpan {
  double first = 0;
  double last = 0;           ///< The latest start or end.
  std::size_t distinct = 0;  ///< Different times at which contacts start.
  double longest_gap = 0;
  double default_window = 1;
  /// A round multiple of `default_window` that gives at most about a thousand steps.
  double suggested_window = 1;
  std::size_t lasting = 0;  ///< Contacts that end after they start.
};

/// A network in numbers. Those of a temporal network are over all its time.
struct NetworkStatistics {
  std::size_t nodes = 0;
  std::size_t links = 0;  ///< Entries of `Network::links`: contacts, in a temporal network.
  std::size_t arcs = 0;   ///< Distinct ordered pairs of different nodes.
  std::size_t self_loops = 0;
  std::size_t isolated_nodes = 0;  ///< With no link to or from another node.
  Spread in_degree{};              ///< Counted in arcs, as is the next.
  Spread out_degree{};
  std::size_t components = 0;  ///< Ignoring direction.
  std::size_t largest_component = 0;
  std::optional<Spread> weights{};  ///< Absent for an unweighted network.
  std::optional<TimeSpan> time{};   ///< Absent for a static network.
};

/// Takes time and memory linear in the nodes and links.
NetworkStatistics network_statistics(const Network& network);

}  // namespace transnn
