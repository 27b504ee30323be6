#include <optional>

#include "generators/families.hpp"
#include "generators/pair_set.hpp"
#include "generators/random.hpp"

namespace transnn::generation {
namespace {

double count_barabasi_albert(const Values& values) {
  const Node degree = values.whole("mean_degree");
  values.require(degree >= 2 && degree % 2 == 0, "mean_degree",
                 "be even and at least 2, since each new node brings half as many links");
  values.require_at_most("mean_degree", 2 * (values.number("nodes") - 1), "twice the other nodes");
  const double brought = values.number("mean_degree") / 2;
  return brought * (brought + 1) / 2 + brought * (values.number("nodes") - brought - 1);
}

// A uniformly chosen end of a uniformly chosen link is a node chosen in proportion to its degree.
void generate_barabasi_albert(const Draft& draft) {
  const Node brought = draft.values.whole("mean_degree") / 2;
  const std::vector<Link>& links = draft.network.links;
  for (Node node = 1; node <= brought; ++node) {
    for (Node older = 0; older < node; ++older) draft.add(older, node);
  }
  std::vector<Node> chosen_by(draft.nodes);
  for (Node node = brought + 1; node < draft.nodes; ++node) {
    const std::size_t before = links.size();
    while (links.size() < before + brought) {
      const std::uint32_t end = draft.random.below(2 * before);
      const Node older = end % 2 == 0 ? links[end / 2].source : links[end / 2].target;
      if (chosen_by[older] == node) continue;
      chosen_by[older] = node;
      draft.add(older, node);
    }
  }
}

double count_watts_strogatz(const Values& values) {
  values.require_at_most("rewiring", 1);
  return count_ring(values);
}

void generate_watts_strogatz(const Draft& draft) {
  generate_ring(draft);
  std::vector<Link>& links = draft.network.links;
  PairSet linked(links.size());
  for (const Link& link : links) linked.insert(link.source, link.target);
  Trials(draft.values.number("rewiring"), draft.random)
      .run(0, links.size(), [&](std::size_t index) {
        if (index % 1024 == 0) draft.monitor.poll();
        Link& link = links[index];
        // A node that is linked to nearly every other keeps its link.
        for (int attempt = 0; attempt < 64; ++attempt) {
          const Node target = draft.random.below(draft.nodes);
          if (!linked.admits(link.source, target)) continue;
          linked.erase(link.source, link.target);
          linked.insert(link.source, target);
          link.target = target;
          return;
        }
      });
}

double count_random_regular(const Values& values) {
  values.require_at_most("mean_degree", values.number("nodes") - 1, "one less than the nodes");
  values.require(values.whole("mean_degree") % 2 == 0 || values.whole("nodes") % 2 == 0,
                 "mean_degree", "be even where the number of nodes is odd");
  return values.number("nodes") * values.number("mean_degree") / 2;
}

// Joins a and b through a random link x-y, which becomes a-x and b-y: only their degrees change.
bool splice(const Draft& draft, PairSet& linked, Node a, Node b) {
  std::vector<Link>& links = draft.network.links;
  for (int attempt = 0; attempt < 1000 && !links.empty(); ++attempt) {
    const std::uint32_t end = draft.random.below(2 * links.size());
    Link& link = links[end / 2];
    const Node x = end % 2 == 0 ? link.source : link.target;
    const Node y = end % 2 == 0 ? link.target : link.source;
    if (!linked.admits(a, x) || !linked.admits(b, y)) continue;
    linked.erase(x, y);
    linked.insert(a, x);
    linked.insert(b, y);
    link = {a, x};
    draft.add(b, y);
    return true;
  }
  return false;
}

// Pairs the ends of links at random, then repairs self-loops and repeats. Rarely, that fails.
std::optional<PairSet> pair_ends(const Draft& draft, Node degree) {
  draft.network.links.clear();
  std::vector<Node> ends(std::size_t{draft.nodes} * degree);
  for (std::size_t i = 0; i < ends.size(); ++i) {
    ends[i] = static_cast<Node>(i / degree);
    std::swap(ends[i], ends[draft.random.below(i + 1)]);
  }
  PairSet linked(ends.size() / 2);
  std::vector<Link> faulty;
  for (std::size_t i = 0; i < ends.size(); i += 2) {
    if (linked.admits(ends[i], ends[i + 1])) {
      linked.insert(ends[i], ends[i + 1]);
      draft.add(ends[i], ends[i + 1]);
    } else {
      faulty.push_back({ends[i], ends[i + 1]});
    }
  }
  for (const Link& link : faulty) {
    if (!splice(draft, linked, link.source, link.target)) return std::nullopt;
  }
  return linked;
}

void generate_random_regular(const Draft& draft) {
  const Node degree = draft.values.whole("mean_degree");
  // A dense graph is the complement of a sparse one, in which repairs are easy.
  const Node missing = draft.nodes - 1 - degree;
  std::optional<PairSet> linked;
  while (!linked) linked = pair_ends(draft, std::min(degree, missing));
  if (degree <= missing) return;
  draft.network.links.clear();
  for (Node source = 0; source < draft.nodes; ++source) {
    for (Node target = source + 1; target < draft.nodes; ++target) {
      if (!linked->contains(source, target)) draft.add(source, target);
    }
  }
}

}  // namespace

std::vector<Family> degree_families() {
  return {{{"barabasi-albert",
            "growth by preferential attachment, from a complete graph",
            {nodes_key, {"mean_degree", "twice the links that each new node brings; even", true}}},
           count_barabasi_albert,
           generate_barabasi_albert},
          {{"watts-strogatz",
            "a ring with some links moved at random",
            {nodes_key,
             {"mean_degree", "each node's neighbours in the ring; even", true},
             {"rewiring", "the probability that a link is moved", false, 0.1}}},
           count_watts_strogatz,
           generate_watts_strogatz},
          {{"random-regular",
            "random links that give every node the same degree; loops and repeats are repaired, so "
            "it is not exactly uniform",
            {nodes_key, {"mean_degree", "each node's neighbours", true}}},
           count_random_regular,
           generate_random_regular}};
}

}  // namespace transnn::generation
