#include <algorithm>
#include <cmath>

#include "generators/families.hpp"
#include "generators/random.hpp"

namespace transnn::generation {
namespace {

// Runs of consecutive nodes whose sizes differ by at most one. Erdos-Renyi has one block.
struct Blocks {
  std::uint64_t nodes = 0;
  std::uint64_t count = 1;
  double mixing = 0;

  Node first(std::uint64_t block) const { return static_cast<Node>(block * nodes / count); }

  // Ordered pairs of different nodes.
  double pairs_within() const {
    const std::uint64_t size = nodes / count;
    return static_cast<double>(count * size * (size - 1) + nodes % count * 2 * size);
  }
  double pairs_between() const { return static_cast<double>(nodes * (nodes - 1)) - pairs_within(); }
};

Blocks blocks_of(const Values& values) {
  if (!values.settings.values.contains("blocks")) return {values.whole("nodes")};
  return {values.whole("nodes"), values.whole("blocks"), values.number("mixing")};
}

double count_erdos_renyi(const Values& values) {
  values.require_at_most("mean_degree", values.number("nodes") - 1, "one less than the nodes");
  return values.number("nodes") * values.number("mean_degree") / (values.settings.directed ? 1 : 2);
}

double count_stochastic_block(const Values& values) {
  const double nodes = values.number("nodes");
  values.require(values.whole("blocks") >= 2, "blocks", "be at least 2");
  values.require_at_most("blocks", nodes, "the number of nodes");
  values.require_at_most("mixing", 1);
  const Blocks blocks = blocks_of(values);
  if (blocks.mixing < 1) {
    values.require_at_most("mean_degree", blocks.pairs_within() / nodes / (1 - blocks.mixing),
                           "which links every pair within a block");
  }
  if (blocks.mixing > 0) {
    values.require_at_most("mean_degree", blocks.pairs_between() / nodes / blocks.mixing,
                           "which links every pair between blocks");
  }
  return count_erdos_renyi(values);
}

void generate_blocks(const Draft& draft) {
  const Blocks blocks = blocks_of(draft.values);
  const double arcs = draft.nodes * draft.values.number("mean_degree");
  Trials within(arcs * (1 - blocks.mixing) / std::max(1.0, blocks.pairs_within()), draft.random);
  Trials between(arcs * blocks.mixing / std::max(1.0, blocks.pairs_between()), draft.random);
  for (std::uint64_t block = 0; block < blocks.count; ++block) {
    const Node first = blocks.first(block);
    const Node end = blocks.first(block + 1);
    for (Node source = first; source < end; ++source) {
      const auto add = [&](Node target) { draft.add(source, target); };
      if (draft.network.directed) {
        between.run(0, first, add);
        within.run(first, source, add);
      }
      within.run(source + 1, end, add);
      between.run(end, draft.nodes, add);
    }
  }
}

void generate_stochastic_block(const Draft& draft) {
  generate_blocks(draft);
  const Blocks blocks = blocks_of(draft.values);
  Attribute& attribute = draft.network.attributes.emplace_back(Attribute{"block"});
  attribute.values.reserve(draft.nodes);
  for (std::uint64_t block = 0; block < blocks.count; ++block) {
    attribute.values.resize(blocks.first(block + 1), std::to_string(block));
  }
}

}  // namespace

std::vector<Family> independent_families() {
  const GeneratorKey mean_degree{"mean_degree", "the expected neighbours of a node"};
  return {
      {{"erdos-renyi",
        "every pair linked independently, with one probability; it may be directed",
        {nodes_key, mean_degree}},
       count_erdos_renyi,
       generate_blocks,
       true},
      {{"stochastic-block",
        "equal runs of consecutive nodes, with one probability within and one between; it may "
        "be directed",
        {nodes_key,
         mean_degree,
         {"blocks", "the number of communities, which the attribute block numbers from 0", true, 2},
         {"mixing", "the expected share of links that join two communities", false, 0.1}}},
       count_stochastic_block,
       generate_stochastic_block,
       true}};
}

}  // namespace transnn::generation
