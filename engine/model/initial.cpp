#include <fmt/format.h>

#include "model/probability.hpp"
#include "transnn/error.hpp"
#include "transnn/make_model.hpp"

namespace transnn {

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
    throw InputError(fmt::format("initial.count is {}; it must be at most the {} nodes of {}",
                                 count, nodes, network.origin));
  }
  Initial initial = initial_probability(
      network, static_cast<double>(count) / static_cast<double>(std::max<std::size_t>(nodes, 1)));
  initial.count = count;
  return initial;
}

}  // namespace transnn
