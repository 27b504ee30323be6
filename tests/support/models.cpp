#include "support/models.hpp"

#include <algorithm>
#include <string>
#include <tuple>

namespace transnn::testing {

Model model_from_links(const std::vector<std::vector<Link>>& links_by_step,
                       const std::vector<double>& initial, std::size_t steps) {
  Model model{.steps = steps, .period = links_by_step.size()};
  model.initial.probability = initial;
  model.self_loops.assign(initial.size(), 0);
  for (std::size_t node = 0; node < initial.size(); ++node) {
    model.labels.push_back("n" + std::to_string(node));
  }
  for (std::vector<Link> links : links_by_step) {
    std::sort(links.begin(), links.end(), [](const Link& a, const Link& b) {
      return std::tie(a.target, a.source) < std::tie(b.target, b.source);
    });
    Layer layer{.step = model.layers.size()};
    for (const Link& link : links) {
      (link.source == link.target ? layer.self_loops : layer.links).push_back(link);
    }
    model.layers.push_back(layer);
  }
  return model;
}

Model random_model(std::uint64_t seed, const RandomModel& shape) {
  pcg64 random(seed);
  std::vector<std::vector<Link>> links_by_step(shape.period);
  for (std::vector<Link>& links : links_by_step) {
    for (Node target = 0; target < shape.nodes; ++target) {
      for (Node source = 0; source < shape.nodes; ++source) {
        if (source == target) {
          links.push_back({source, target, 0.3 + 0.6 * uniform(random)});
        } else if (uniform(random) < shape.density) {
          const double spread = shape.most_weight - shape.least_weight;
          links.push_back({source, target, shape.least_weight + spread * uniform(random)});
        }
      }
    }
  }
  std::vector<double> initial(shape.nodes);
  for (double& probability : initial) probability = uniform(random) < 0.5 ? 0 : uniform(random);
  initial[0] = 1;
  Model model = model_from_links(links_by_step, initial, shape.steps);
  for (const Link& loop : model.layers.front().self_loops) {
    if (loop.target % 2 == 0) model.self_loops[loop.target] = loop.weight;
  }
  for (Layer& layer : model.layers) {
    std::erase_if(layer.self_loops, [](const Link& loop) { return loop.target % 2 == 0; });
  }
  return model;
}

}  // namespace transnn::testing
