// W(k) by node: row i lists the w_ij into i, or column j lists those out of j.

#include "control/links_by_node.hpp"

#include <algorithm>
#include <numeric>

#include "base/work.hpp"

namespace transnn {
namespace {

StepLinks sort_by_node(std::size_t nodes, std::span<const Link> links, bool by_target,
                       double most_weight, Pacer& pacer) {
  StepLinks sorted{std::vector<std::size_t>(nodes + 1), std::vector<Neighbour>(links.size())};
  for (const Link& link : links) ++sorted.starts[by_target ? link.target : link.source];
  std::partial_sum(sorted.starts.begin(), sorted.starts.end(), sorted.starts.begin());
  pacer.poll(nodes);
  for (std::size_t at = links.size(); at-- > 0;) {
    const Link& link = links[at];
    pacer.poll(1);
    const std::size_t place = --sorted.starts[by_target ? link.target : link.source];
    sorted.neighbours[place] = {by_target ? link.source : link.target,
                                std::min(link.weight, most_weight)};
  }
  return sorted;
}

}  // namespace

LinksByNode::LinksByNode(const Model& model, Direction direction, const Monitor& monitor,
                         double most_weight)
    : of_phase_(std::min(model.period, model.steps)) {
  Pacer pacer(monitor);
  const auto add = [&](const Layer& layer) {
    StepLinks& links = layers_.emplace_back(
        sort_by_node(model.nodes(), layer.links, direction == Direction::into, most_weight, pacer));
    links.self_loops = model.self_loops;
    if (layer.self_loops.empty()) return;
    std::vector<double>& changed = changed_self_loops_.emplace_back(model.self_loops);
    for (const Link& loop : layer.self_loops) changed[loop.target] = loop.weight;
    links.self_loops = changed;
  };
  add(Layer{});
  for (std::size_t phase = 0; phase < of_phase_.size(); ++phase) {
    const Layer* layer = model.layer_at(phase);
    if (layer == nullptr) continue;
    if (layer->step == phase) add(*layer);
    of_phase_[phase] = static_cast<std::uint32_t>(layers_.size() - 1);
  }
}

double links_by_node_bytes(const Model& model) {
  const double column = 64 + 8 * static_cast<double>(model.nodes());
  double bytes = column + 4 * static_cast<double>(std::min(model.period, model.steps));
  for (const Layer& layer : model.layers) {
    if (layer.step >= model.steps) break;
    bytes +=
        column * (layer.self_loops.empty() ? 1 : 2) + 16 * static_cast<double>(layer.links.size());
  }
  return bytes;
}

}  // namespace transnn
