#include <fmt/format.h>

#include "model/probability.hpp"
#include "text/messages.hpp"
#include "transnn/error.hpp"
#include "transnn/make_model.hpp"

namespace transnn {

Initial initial_nodes(const Network& network, std::span<const std::string> labels) {
  Initial initial = initial_probability(network, 0);
  for (const std::string& label : labels) {
    const std::optional<Node> node = find_node(network.labels, label);
    if (!node) {
      throw InputError(fmt::format(
          "initial.nodes names {}, which is not a node of {}; use one of its {} labels, such as "
          "{}{}",
          files::excerpt(label), network.origin, network.labels.size(),
          files::excerpts(network.labels, 5), files::label_suggestion(label, network.labels)));
    }
    initial.probability[*node] = 1;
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
