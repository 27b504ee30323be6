#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "transnn/network.hpp"
#include "transnn/process.hpp"

namespace transnn {

/// The law of X(0).
struct Initial {
  /// P(X_i(0) = 1) for each node. Nodes start independently unless `count` is set.
  std::vector<double> probability{};
  /// Exactly this many nodes, drawn uniformly among the `candidates` for each trajectory.
  /// `probability` is the same for all of those. `make_model` leaves out the nodes whose `immune`
  /// is 1.
  std::optional<std::size_t> count{};
  /// With immunity: each node's chance of starting immune, given that it does not start infected.
  /// Empty: nobody does.
  std::vector<double> immune{};

  /// The nodes whose `probability` is above 0, ascending.
  std::vector<Node> candidates() const;
  /// Whether starting states are independent, which the TransNN bound (Prop. 2) needs.
  bool independent() const;
};

/// The links that act between one step and the next. Weights are probabilities in (0, 1].
struct Layer {
  /// The step within the period.
  std::size_t step = 0;
  /// Between different nodes, each direction on its own, sorted by target and then source.
  std::vector<Link> links{};
  /// Sorted by node. These replace `Model::self_loops` for this step.
  std::vector<Link> self_loops{};
  /// The layer acts at `step` and the steps after it, this many in all. It is 1 unless contacts
  /// last.
  std::size_t length = 1;
};

/// The stochastic SIS process of Gao and Caines (arXiv:2505.12657), or one with immunity on the
/// same links. Build one with `make_model`.
struct Model {
  std::vector<std::string> labels{};
  /// T: states are X(0) to X(T).
  std::size_t steps = 0;
  /// W(k) = W(k mod period). It is 1 for a static network, and T for contacts that do not repeat.
  std::size_t period = 1;
  /// Ascending by step. A step without contacts has no layer.
  std::vector<Layer> layers{};
  /// w_ii = 1 - recovery, for each node.
  std::vector<double> self_loops{};
  /// False: an infected node ignores its neighbours, and stays infected with probability w_ii.
  /// A process with immunity behaves so whatever this says.
  bool reinfection = true;
  Initial initial{};
  Process process = Process::sis;
  /// With latency: P(exposed becomes infected) in a step, for each node. Otherwise empty.
  std::vector<double> activation{};
  /// With waning: P(immune becomes susceptible) in a step, for each node. Otherwise empty.
  std::vector<double> waning{};

  std::size_t nodes() const { return self_loops.size(); }
  /// The layer that acts between `step` and `step + 1`, or null where there are no contacts.
  const Layer* layer_at(std::size_t step) const;
};

/// Calls `visit(i, w_ii, links into i)` for each node i in [first, last): the rows of W(step).
template <typename Visit>
void for_each_row(const Model& model, std::size_t step, std::size_t first, std::size_t last,
                  Visit&& visit) {
  std::span<const Link> links;
  std::span<const Link> loops;
  if (const Layer* layer = model.layer_at(step)) {
    links = layer->links;
    loops = layer->self_loops;
  }
  const auto is_before = [first](const Link& link) { return link.target < first; };
  auto link = std::partition_point(links.begin(), links.end(), is_before);
  auto loop = std::partition_point(loops.begin(), loops.end(), is_before);
  for (std::size_t node = first; node < last; ++node) {
    const auto row = link;
    while (link != links.end() && link->target == node) ++link;
    const bool replaced = loop != loops.end() && loop->target == node;
    const double self_loop = replaced ? (loop++)->weight : model.self_loops[node];
    visit(static_cast<Node>(node), self_loop, std::span<const Link>(row, link));
  }
}

/// Throws `InputError` unless the model keeps the promises above. Every computation calls it.
void require_valid(const Model& model);

}  // namespace transnn
