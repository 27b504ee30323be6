// Draws the successful links out of one infected node by thinning, without a look at those that
// fail.
//
// A Poisson number of events, of mean m, fall on uniformly chosen links among the node's d. Each
// link is then a candidate with probability q = 1 - exp(-m / d), independently of the others. The
// mean is a tabulated one that is large enough for q to reach every weight w, and a candidate
// succeeds with probability w / q. Where weights are large, every link is a candidate.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "transnn/model.hpp"

namespace transnn::sampling {

/// A Poisson law, for drawing by inversion: a uniform word is below entry k with P(count > k).
using PoissonTails = std::array<std::uint64_t, 72>;

struct PoissonLaws {
  /// Means have four significant bits, and run from 2^-10 to 16.
  static constexpr std::size_t size = 113;
  /// Two further skip thresholds, for a node that never has a candidate and one that always may.
  static constexpr std::uint8_t never = size;
  static constexpr std::uint8_t always = size + 1;

  std::array<PoissonTails, size> tails;
  /// A node is skipped unless a uniform word is below its threshold, since it then has no
  /// candidate.
  std::array<std::uint64_t, size + 2> skip_thresholds;
};

const PoissonLaws& poisson_laws();

/// A link out of a node. It points to the reversed link, because a symmetric snapshot has those
/// already, in the right order.
class OutLink {
 public:
  explicit OutLink(const Link* reversed = nullptr) : reversed_(reversed) {}

  Node target() const { return reversed_->source; }
  double weight() const { return reversed_->weight; }
  void prefetch() const { __builtin_prefetch(reversed_); }

 private:
  const Link* reversed_;
};

/// The links out of one node.
struct Source {
  const Link* reversed = nullptr;
  double candidate_chance = 1;  ///< q.
  std::uint32_t degree = 0;
  /// The number of events is the sum of this many counts. With 0, every link is a candidate.
  std::uint32_t rounds : 24 = 0;
  std::uint32_t law : 8 = 0;

  OutLink link(std::size_t index) const { return OutLink(reversed + index); }
};

/// The links of one snapshot, by source. It points into the snapshot.
class OutLinks {
 public:
  OutLinks() = default;
  OutLinks(const Snapshot& snapshot, std::size_t nodes);
  /// The start as links: source s infects, each with its probability, the nodes whose probability
  /// has the s-th of the binary exponents that occur.
  explicit OutLinks(const Initial& initial);
  OutLinks(OutLinks&&) = default;
  OutLinks& operator=(OutLinks&&) = default;

  /// Whether each node is its own index. Otherwise only the nodes with links have one.
  bool has_every_node() const { return slots_.empty(); }
  /// Nodes without links may share an index.
  std::size_t index_of(Node node) const {
    if (has_every_node()) return node;
    for (std::size_t slot = first_slot(node);; slot = (slot + 1) & (slots_.size() - 1)) {
      if (slots_[slot].index == 0 || slots_[slot].node == node) return slots_[slot].index;
    }
  }
  std::span<const Source> sources() const { return sources_; }
  /// For each source, its place in `PoissonLaws::skip_thresholds`.
  std::span<const std::uint8_t> skip_thresholds() const { return skip_thresholds_; }

  // The links of all the sources, in order.
  std::size_t size() const { return links_.size(); }
  OutLink link(std::size_t place) const { return OutLink(&links_[place]); }
  std::size_t place_of(const Source& source) const {
    return static_cast<std::size_t>(source.reversed - links_.data());
  }

 private:
  struct Slot {
    Node node = 0;
    std::uint32_t index = 0;
  };

  std::size_t first_slot(Node node) const {
    return (node * std::uint64_t{0x9e3779b1} >> 16) & (slots_.size() - 1);
  }
  void index_every_node(std::size_t nodes);
  void index_nodes_with_links();
  void plan_sources();

  /// Both are reversed. The copy is needed only where the snapshot is not symmetric.
  std::vector<Link> copied_;
  std::span<const Link> links_;
  std::vector<Slot> slots_;
  std::vector<Source> sources_;
  std::vector<std::uint8_t> skip_thresholds_;
};

}  // namespace transnn::sampling
