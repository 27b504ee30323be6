#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include "transnn/model.hpp"

namespace transnn::sampling {

/// -log(1 - w), which adds up over links. For w = 1 it is 48, since 1 - exp(-48) rounds to 1.
inline double hazard_of(double weight) { return weight < 1 ? -std::log1p(-weight) : 48; }

/// Calls `visit` with each run of links that share a target.
template <typename Visit>
void for_each_target(std::span<const Link> links, Visit&& visit) {
  for (std::size_t first = 0, last = 0; first < links.size(); first = last) {
    while (last < links.size() && links[last].target == links[first].target) ++last;
    visit(links.subspan(first, last - first));
  }
}

/// The place in `Model::snapshots` of a snapshot of the model.
inline std::size_t index_of(const Snapshot& snapshot, const Model& model) {
  return static_cast<std::size_t>(&snapshot - model.snapshots.data());
}

/// Whether a node that is infected can be infected again in the same step.
inline bool has_reinfection(const Model& model) {
  return model.reinfection && !row_of(model.process).immunity;
}

/// w_ii under this snapshot, which may be null.
inline double self_loop_of(const Model& model, const Snapshot* snapshot, Node node) {
  if (snapshot != nullptr && !snapshot->self_loops.empty()) {
    const auto loop = std::ranges::lower_bound(snapshot->self_loops, node, {}, &Link::target);
    if (loop != snapshot->self_loops.end() && loop->target == node) return loop->weight;
  }
  return model.self_loops[node];
}

/// Whether all the values are equal.
inline bool is_uniform(std::span<const double> values) {
  return std::ranges::adjacent_find(values, std::not_equal_to{}) == values.end();
}

}  // namespace transnn::sampling
