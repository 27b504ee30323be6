#include <cmath>

#include "generators/families.hpp"

namespace transnn::generation {
namespace {

Node grid_width(const Values& values) {
  if (values.whole("width") > 0) return values.whole("width");
  return static_cast<Node>(std::ceil(std::sqrt(values.number("nodes"))));
}

double count_grid(const Values& values) {
  values.require_at_most("width", values.number("nodes"), "the number of nodes");
  const double nodes = values.number("nodes");
  const double width = grid_width(values);
  return (nodes - std::ceil(nodes / width)) + (nodes - width);
}

void generate_grid(const Draft& draft) {
  const Node width = grid_width(draft.values);
  for (Node node = 0; node < draft.nodes; ++node) {
    if ((node + 1) % width != 0 && node + 1 < draft.nodes) draft.add(node, node + 1);
    if (node + width < draft.nodes) draft.add(node, node + width);
  }
}

double count_star(const Values& values) { return values.number("nodes") - 1; }

void generate_star(const Draft& draft) {
  for (Node node = 1; node < draft.nodes; ++node) draft.add(0, node);
}

double count_tree(const Values& values) {
  values.require(values.whole("branching") >= 1, "branching", "be at least 1");
  return count_star(values);
}

void generate_tree(const Draft& draft) {
  const Node branching = draft.values.whole("branching");
  for (Node node = 1; node < draft.nodes; ++node) draft.add((node - 1) / branching, node);
}

double count_complete(const Values& values) {
  return values.number("nodes") * (values.number("nodes") - 1) / 2;
}

void generate_complete(const Draft& draft) {
  for (Node source = 0; source < draft.nodes; ++source) {
    for (Node target = source + 1; target < draft.nodes; ++target) draft.add(source, target);
  }
}

}  // namespace

double count_ring(const Values& values) {
  values.require(values.whole("mean_degree") % 2 == 0, "mean_degree", "be even");
  values.require_at_most("mean_degree", values.number("nodes") - 1, "one less than the nodes");
  return values.number("nodes") * values.number("mean_degree") / 2;
}

void generate_ring(const Draft& draft) {
  const Node reach = draft.values.whole("mean_degree") / 2;
  for (Node distance = 1; distance <= reach; ++distance) {
    for (Node node = 0; node < draft.nodes; ++node)
      draft.add(node, (node + distance) % draft.nodes);
  }
}

std::vector<Family> fixed_families() {
  return {{{"ring",
            "a circle of nodes, each linked to its nearest neighbours",
            {nodes_key, {"mean_degree", "each node's neighbours; even", true, 2}}},
           count_ring,
           generate_ring},
          {{"grid",
            "a square lattice, filled row by row, whose edges do not wrap",
            {nodes_key, {"width", "the nodes in a row; 0 for as square as can be", true, 0}}},
           count_grid,
           generate_grid},
          {{"star", "node 0 linked to every other", {nodes_key}}, count_star, generate_star},
          {{"tree",
            "a tree filled level by level from node 0",
            {nodes_key, {"branching", "the children of a node; 1 gives a path", true, 2}}},
           count_tree,
           generate_tree},
          {{"complete", "every pair linked", {nodes_key}}, count_complete, generate_complete}};
}

}  // namespace transnn::generation
