#include "model/initial.hpp"

#include <fmt/format.h>

#include "base/messages.hpp"
#include "model/probability.hpp"
#include "transnn/make_model.hpp"

namespace transnn {
namespace {

// `kind` says which nodes the candidates are.
void draw_among(Initial& initial, std::span<const Node> candidates, std::string_view kind) {
  const std::size_t count = initial.count.value_or(0);
  if (count > candidates.size()) {
    refuse_key("initial.count", fmt::format("is {}; it must be at most the {} {}", count,
                                            files::counted(candidates.size(), "node"), kind));
  }
  std::ranges::fill(initial.probability, 0);
  for (const Node node : candidates) {
    initial.probability[node] = static_cast<double>(count) / static_cast<double>(candidates.size());
  }
}

}  // namespace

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
  Initial initial = initial_probability(network, 1);
  initial.count = count;
  draw_among(initial, initial.candidates(), "of " + network.origin);
  return initial;
}

void draw_among_susceptible(Initial& initial, const Network& network) {
  if (initial.immune.empty()) return;
  std::vector<Node> candidates = initial.candidates();
  std::erase_if(candidates, [&](Node node) { return initial.immune[node] == 1; });
  draw_among(initial, candidates,
             fmt::format("of {} to which initial.immune gives less than 1", network.origin));
}

void require_no_immune_case(const Initial& initial, const Network& network) {
  for (std::size_t node = 0; node < initial.immune.size(); ++node) {
    if (initial.immune[node] < 1 || initial.probability[node] < 1) continue;
    refuse_key("initial.immune",
               fmt::format("is 1 for the node {}, which is to start infected",
                           files::excerpt(network.labels[node])),
               {advice("take it out of the immune nodes, or out of the first cases")});
  }
}

}  // namespace transnn
