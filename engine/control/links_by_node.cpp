// W(k) by node: row i lists the w_ij into i, or column j lists those out of j.

#include "control/links_by_node.hpp"

#include <algorithm>
#include <numeric>

namespace transnn {
namespace {

StepLinks sort_by_node(const Model& model, std::size_t step, bool by_target, double most_weight,
                       const Monitor& monitor) {
  const std::span<const Link> links = links_at(model, step);
  Pacer pacer(monitor);
  StepLinks sorted{std::vector<std::size_t>(model.nodes() + 1),
                   std::vector<Neighbour>(links.size())};
  for (const Link& link : links) ++sorted.starts[by_target ? link.target : link.source];
  std::partial_sum(sorted.starts.begin(), sorted.starts.end(), sorted.starts.begin());
  pacer.poll(0);
  for (std::size_t at = links.size(); at-- > 0;) {
    const Link& link = links[at];
    pacer.poll(1);
    const std::size_t place = --sorted.starts[by_target ? link.target : link.source];
    sorted.neighbours[place] = {by_target ? link.source : link.target,
                                std::min(link.weight, most_weight)};
  }
  sorted.self_loops = model.self_loops;
  if (const Snapshot* snapshot = model.snapshot_at(step);
      snapshot != nullptr && !snapshot->self_loops.empty()) {
    sorted.self_loops = sorted.changed_self_loops = self_loops_at(model, step);
  }
  return sorted;
}

}  // namespace

LinksByNode::LinksByNode(const Model& model, Direction direction, const Monitor& monitor,
                         double most_weight)
    : ByStep(model, [&](std::size_t step) {
        return sort_by_node(model, step, direction == Direction::into, most_weight, monitor);
      }) {}

double links_by_node_bytes(const Model& model) {
  const double column = 64 + 8 * static_cast<double>(model.nodes());
  double bytes = column + 4 * static_cast<double>(std::min(model.period, model.steps));
  for (const Snapshot& snapshot : model.snapshots) {
    if (snapshot.step >= model.steps) break;
    bytes += column * (snapshot.self_loops.empty() ? 1 : 2) +
             16 * static_cast<double>(snapshot.links.size());
  }
  return bytes;
}

}  // namespace transnn
