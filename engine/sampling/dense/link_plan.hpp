// How to draw "some infected source's link succeeds" for one node in all lanes, under the exact
// law.
//
// Hazards -log(1 - w) add up: the node is hit if an exponential number E is below their sum over
// the infected sources. Each hazard is split into a whole number of units and a residual hazard.
// The two parts are drawn independently, and a hit by either counts, so every split gives the same
// law.
//  - The whole parts are summed by an adder tree, and compared with the bits of E. However many
//    links there are, they share those few Bernoulli rows, and more exposure never takes a hit
//    away.
//  - The residual hazards are superposed into one Poisson process. Each event picks a lane, and a
//    link in proportion to its residual, and counts if that link's source is infected there.
// A node with few links draws a Bernoulli row for each instead. These choices change the speed
// alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/dense/adder_tree.hpp"
#include "sampling/dense/exponential_bits.hpp"

namespace transnn::sampling {

/// The dense mode steps this many nodes together, from one stream.
inline constexpr std::size_t span_nodes = 256;

/// The Poisson process of a bundle's residual hazards. Its mean is rounded up to a tabulated one,
/// and the surplus goes to one more link, whose source is never infected.
struct ResidualEvents {
  const PoissonTable* poisson = nullptr;
  /// The number of events is the sum of this many Poisson counts.
  std::uint32_t rounds = 0;
  /// In `Section::shares`.
  std::uint32_t shares = 0;
};

/// The links into one node.
struct Target {
  Node node = 0;
  std::uint32_t degree = 0;
  /// Places in the section's lists.
  std::uint32_t sources = 0;
  std::uint32_t adder_tree = 0;
  std::uint32_t link_chances = 0;
  std::uint32_t bundle = 0;
  bool draws_each_link = false;
  bool has_sum = false;
  /// The sum has the levels `low` to `high`, and is at most one unit of level `high`.
  std::uint8_t low = 0;
  std::uint8_t high = 0;
  /// The digits of E from level `top` up are drawn together, as `HighBits` with this cap. If that
  /// level is `high`, one Bernoulli row serves.
  std::uint8_t top = 0;
  std::uint8_t cap = 0;
  /// The number of targets, from this one on, whose high bits are drawn now. It may be 0.
  std::uint8_t batch = 0;
  /// Whether it is its bundle's last, and that has events.
  bool ends_bundle = false;
};

/// The links of some consecutive targets within a span, whose residual hazards are drawn together.
struct Bundle {
  /// Its part of `Section::sources`.
  std::uint32_t first = 0;
  std::uint32_t size = 0;
  ResidualEvents events{};
  /// For vaccinated nodes, where a residual has grown.
  ResidualEvents extra_events{};
};

/// The same links where the node is vaccinated. Their sum meets the same E, and their residuals
/// thin the same events, so that policies face one epidemic.
struct DosedTarget {
  std::uint32_t adder_tree = 0;
  std::uint8_t low = 0;
};

/// The plan of some whole spans of one snapshot.
struct Section {
  /// Span after span, and within a span like with like, which makes the loops predictable.
  std::vector<Target> targets{};
  std::vector<Bundle> bundles{};
  /// For each bundle its targets' sources, and then the node that is never infected.
  std::vector<Node> sources{};
  /// For each of `sources`, its target's place in the span.
  std::vector<std::uint8_t> places{};
  AdderTrees adder_trees{};
  /// Alias tables, with an entry for each of a bundle's `sources`.
  std::vector<std::uint64_t> shares{};
  /// For the targets that draw each link.
  BernoulliList link_chances{};
  /// With vaccination: for each target.
  std::vector<DosedTarget> dosed{};
  /// With vaccination: for each of `sources`, the threshold with which its events are kept.
  std::vector<std::uint64_t> kept{};
  /// The levels and the high bits of E that the section uses.
  std::size_t levels = 0;
  ExponentialBits::CapSets caps{};
};

/// `links` are those into some whole spans. `beta` is 1 where nobody is vaccinated; it never
/// changes what an unvaccinated node gets.
Section plan_section(std::span<const Link> links, const ExponentialBits& exponential, Node nodes,
                     double beta);

}  // namespace transnn::sampling
