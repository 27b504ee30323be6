#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/work.hpp"

namespace transnn {

/// The node at a link's other end, and the link's weight.
struct Neighbour {
  Node node = 0;
  double weight = 0;
};

/// W(k), to be read a node at a time.
struct StepLinks {
  std::vector<std::size_t> starts{};
  std::vector<Neighbour> neighbours{};
  /// They lie in the model, or else in `changed_self_loops`, which a move leaves in place.
  std::span<const double> self_loops{};
  std::vector<double> changed_self_loops{};

  /// A node's links, without its self-loop.
  std::span<const Neighbour> of(std::size_t node) const {
    return {neighbours.data() + starts[node], neighbours.data() + starts[node + 1]};
  }
};

/// The links of every step, for code that visits few nodes of each. `model` must outlive it.
class LinksByNode : public ByStep<StepLinks> {
 public:
  enum class Direction : std::uint8_t { into, out_of };

  /// Weights above `most_weight` are lowered to it.
  LinksByNode(const Model& model, Direction direction, const Monitor& monitor,
              double most_weight = 1);
  LinksByNode(const LinksByNode&) = delete;
  LinksByNode& operator=(const LinksByNode&) = delete;
};

/// What a `LinksByNode` takes.
double links_by_node_bytes(const Model& model);

}  // namespace transnn
