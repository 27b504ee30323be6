#include <fmt/format.h>

#include "base/messages.hpp"
#include "model/probability.hpp"
#include "transnn/make_model.hpp"

namespace transnn {

std::vector<Node> Initial::candidates() const {
  std::vector<Node> nodes;
  for (Node node = 0; node < probability.size(); ++node) {
    if (probability[node] > 0) nodes.push_back(node);
  }
  return nodes;
}

bool Initial::independent() const {
  return !count || std::ranges::all_of(probability, [](double p) { return p == 0 || p == 1; });
}

Initial initial_nodes(const Network& network, std::span<const std::string> labels) {
  Initial initial = initial_probability(network, 0);
  for (const std::string& label : labels) {
    initial.probability[require_node(network, label, "initial.nodes")] = 1;
  }
  return initial;
}

Initial initial_probability(const Network& network, double probability) {
  require_probability(probability, "initial.probability");
  return {.probability = std::vector<double>(network.labels.size(), probability)};
}

Initial initial_count(const Network& network, std::size_t count) {
  const std::size_t nodes = network.labels.size();
  if (count > nodes) {
    refuse_key("initial.count", fmt::format("is {}; it must be at most the {} nodes of {}", count,
                                            nodes, network.origin));
  }
  const double share = static_cast<double>(count) / static_cast<double>(nodes);
  return {.probability = std::vector<double>(nodes, share), .count = count};
}

Initial initial_count(const Network& network, std::size_t count, std::span<const Node> among) {
  if (count > among.size()) {
    refuse_key("initial.count", fmt::format("is {}; it must be at most the {} of initial.among",
                                            count, files::counted(among.size(), "node")));
  }
  Initial initial = initial_count(network, 0);
  initial.count = count;
  for (const Node node : among) {
    initial.probability.at(node) = static_cast<double>(count) / static_cast<double>(among.size());
  }
  return initial;
}

}  // namespace transnn
