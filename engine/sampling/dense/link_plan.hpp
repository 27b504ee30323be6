// How to draw "some infected source's link succeeds" for one node in all lanes, under the exact
// law.
//
// The links into a node are cut into parts, which are drawn independently, each by a lookup
// (lookup.hpp). A hit by any counts, so every cut gives the same law, and the choice changes the
// speed alone.
//  - Up to five links make a part whose index is their sources' rows.
//  - Many links make one part, since hazards -log(1 - w) add up. Each is split into a whole number
//    of units and a residual hazard. An adder tree sums the whole numbers, and the sum is the
//    index.
//  - The residual hazards are superposed into one Poisson process. Each event picks a lane, and a
//    link in proportion to its residual, and counts if that link's source is infected there.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/alias_table.hpp"
#include "sampling/dense/adder_tree.hpp"
#include "sampling/dense/lookup.hpp"
#include "transnn/policy.hpp"

namespace transnn::sampling {

/// The dense mode steps this many nodes together, from one stream.
inline constexpr std::size_t span_nodes = 256;
/// The events of at most this many parts are drawn together.
inline constexpr std::size_t bundle_parts = 32;

/// A Poisson process whose events each pick one of some items. Its mean is rounded up to a
/// tabulated one, and the surplus goes to one more item, which has no effect.
struct Events {
  const PoissonTable* poisson = nullptr;
  /// The number of events is the sum of this many Poisson counts.
  std::uint32_t rounds = 0;
  /// In `Section::shares`.
  std::uint32_t shares = 0;
};

struct Part {
  enum class Kind : std::uint8_t {
    sources,   ///< Its index is its sources' rows.
    sum,       ///< Its index is a sum.
    long_sum,  ///< Its index is a `Window` on a sum.
  };

  Node node = 0;
  /// In `PartList::inputs`.
  std::uint32_t inputs = 0;
  /// In `PartList::trials`, or for a long sum in `PartList::windows`.
  std::uint32_t law = 0;
  /// A sum's digits are kept from this one of its bundle's rows on.
  std::uint16_t first_row = 0;
  /// The number of its sources, or of its sum's digits. With none it never hits.
  std::uint8_t rows = 0;
  Kind kind = Kind::sources;
  /// Whether it is the first of its node's.
  bool leads = true;
  /// Whether it costs so much that a look at the lanes that need it pays.
  bool is_costly = false;
};

struct PartList {
  std::vector<Part> parts{};
  /// For each part its adder tree, or its sources, which the node that is never infected fills up
  /// to `most_width`.
  AdderTrees inputs{};
  std::vector<Trials> trials{};
  std::vector<Window> windows{};
};

/// The parts of some nodes of one span.
struct Bundle {
  std::uint32_t first_part = 0;
  std::uint32_t parts = 0;
  /// Its share of `Section::sources`.
  std::uint32_t first_link = 0;
  std::uint32_t links = 0;
  /// These pick a part, and put a lane in its spare cells.
  Events spare{};
  /// These pick a link.
  Events residual{};
};

/// What vaccinated lanes need besides.
struct DosedBundle {
  Events spare{};
  /// Where a residual has grown.
  Events residual{};
};

struct SpanBundles {
  std::size_t span = 0;
  std::size_t first = 0;
  std::size_t last = 0;
  /// Whether every node has a part, whose fair rows also decide the node's own move. A lane needs
  /// either a hit or a move, never both.
  bool moves_nodes = false;
};

/// The plan of some whole spans of one snapshot.
struct Section {
  /// Those that have links.
  std::vector<SpanBundles> spans{};
  std::vector<Bundle> bundles{};
  /// Within a span, like stands with like, which makes the loops predictable.
  PartList plain{};
  /// For each bundle with residual hazards: the sources of the links in its sums, and then the node
  /// that is never infected.
  std::vector<Node> sources{};
  /// For each of `sources`, its part's place in the bundle.
  std::vector<std::uint8_t> places{};
  /// The alias tables of all the events.
  std::vector<std::uint64_t> shares{};
  /// The most rows that a bundle's parts take.
  std::size_t rows = 0;

  // The same parts where their node is vaccinated. They meet the same fair rows, and thin the same
  // residual events, so that policies face one epidemic.
  PartList dosed{};
  std::vector<DosedBundle> dosed_bundles{};
  /// For each of `sources`, the threshold with which its events are kept.
  std::vector<std::uint64_t> kept{};
};

/// What the sections of one snapshot have in common.
struct SectionTerms {
  Node nodes = 0;
  /// Sums of unequal hazards count in units that are a power of two times this.
  double hazard = 0;
  /// Whether `SpanBundles::moves_nodes` may hold.
  bool can_move_nodes = false;
  /// It never changes what an unvaccinated node gets.
  const Control& control;
};

/// `links` are those into some whole spans.
Section plan_section(std::span<const Link> links, const SectionTerms& terms);

}  // namespace transnn::sampling
