// When each bound is proven. docs/appendix/proofs.md has the proofs.

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "transnn/bounds.hpp"
#include "transnn/features.hpp"

namespace transnn {
namespace {

bool nobody_recovers(const Model& model) {
  const auto is_certain = [](double weight) { return weight == 1; };
  return std::ranges::all_of(model.self_loops, is_certain) &&
         std::ranges::all_of(model.layers, [&](const Layer& layer) {
           return std::ranges::all_of(layer.self_loops, is_certain, &Link::weight);
         });
}

/// Whether the contacts of all steps together, read without direction, have no cycle. Leaves are
/// plucked until none is left; a leaf's one neighbour is the XOR of its neighbours.
bool is_forest(const Model& model) {
  std::vector<std::pair<Node, Node>> pairs;
  const auto are_too_many = [&] {
    std::sort(pairs.begin(), pairs.end());
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    return pairs.size() >= model.nodes();
  };
  for (const Layer& layer : model.layers) {
    if (layer.step >= model.steps) break;
    for (const Link& link : layer.links) {
      pairs.emplace_back(std::minmax(link.source, link.target));
      if (pairs.size() >= 2 * model.nodes() && are_too_many()) return false;
    }
  }
  if (are_too_many()) return false;
  std::vector<Node> degree(model.nodes());
  std::vector<Node> neighbours(model.nodes());
  for (const auto& [one, other] : pairs) {
    ++degree[one];
    ++degree[other];
    neighbours[one] ^= other;
    neighbours[other] ^= one;
  }
  std::size_t plucked = 0;
  for (Node node = 0; node < model.nodes(); ++node) {
    for (Node leaf = node; degree[leaf] == 1; leaf = neighbours[leaf], ++plucked) {
      degree[leaf] = 0;
      --degree[neighbours[leaf]];
      neighbours[neighbours[leaf]] ^= leaf;
    }
  }
  return plucked == pairs.size();
}

}  // namespace

std::string why_transnn_is_unproven(const Model& model) {
  return why_unsupported(model, Method::transnn_bound);
}

std::string why_linear_is_unproven(const Model& model) {
  return why_unsupported(model, Method::linear_bound);
}

std::string why_pair_is_unproven(const Model& model) {
  return why_unsupported(model, Method::pair_bound);
}

std::string why_message_is_unproven(const Model& model) {
  require_valid(model);
  const Features supported = row_of(Method::message_bound).supported;
  const bool may_vary = model.period > 1 && (nobody_recovers(model) || is_forest(model));
  return why_unsupported(model, may_vary ? supported.with(Feature::varying_links) : supported);
}

}  // namespace transnn
