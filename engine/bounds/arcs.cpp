// Lays out W for the products prod_{l != i} of the pair recursion and of message passing: each arc
// j -> i learns which arc into j it must leave out.

#include "bounds/arcs.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <string>

namespace transnn::bounds {

void require_countable(std::size_t arcs) {
  if (arcs < std::numeric_limits<std::uint32_t>::max()) return;
  throw InputError(Refusal{
      .problem =
          "the pair and message bounds take fewer than 2^32 links, not " + std::to_string(arcs),
      .remedies = {{{{"validate.pair", "false"}}}}});
}

Arcs list_arcs(std::size_t nodes, std::span<const Link> links, Pacer& pacer) {
  require_countable(links.size());
  Arcs arcs;
  arcs.in.starts.resize(nodes + 1);
  arcs.out.starts.resize(nodes + 1);
  arcs.in.entries.reserve(links.size());
  for (const Link& link : links) {
    pacer.poll(1);
    ++arcs.in.starts[link.target + 1];
    ++arcs.out.starts[link.source];
    arcs.in.entries.push_back({.node = link.source, .weight = link.weight});
  }
  std::partial_sum(arcs.in.starts.begin(), arcs.in.starts.end(), arcs.in.starts.begin());
  std::partial_sum(arcs.out.starts.begin(), arcs.out.starts.end(), arcs.out.starts.begin());
  // Filling each list from its end leaves its start behind.
  arcs.out.entries.resize(links.size());
  for (std::size_t place = links.size(); place-- > 0;) {
    const Link& link = links[place];
    pacer.poll(1);
    arcs.out.entries[--arcs.out.starts[link.source]] = {link.target, 0, link.weight};
  }
  return arcs;
}

void connect(Arcs& arcs, Pacer& pacer) {
  for_pieces(arcs.nodes(), arcs.work(), [&](std::size_t first, std::size_t last) {
    for (std::size_t node = first; node < last; ++node) {
      const auto sources = arcs.in.of(node);
      auto back = sources.begin();
      for (std::size_t arc = arcs.out.starts[node]; arc < arcs.out.starts[node + 1]; ++arc) {
        Neighbours::Entry& entry = arcs.out.entries[arc];
        while (back != sources.end() && back->node < entry.node) ++back;
        const bool found = back != sources.end() && back->node == entry.node;
        entry.index = static_cast<std::uint32_t>((found ? back : sources.end()) - sources.begin());
      }
    }
  });
  // Arcs in their order meet each node's sources in order, so one cursor a node is enough.
  struct Cursor {
    std::uint32_t next;
    std::uint32_t end;
  };
  std::vector<Cursor> cursors(arcs.nodes());
  for (std::size_t node = 0; node < arcs.nodes(); ++node) {
    cursors[node] = {arcs.in.starts[node], arcs.in.starts[node + 1]};
  }
  for (std::size_t node = 0; node < arcs.nodes(); ++node) {
    pacer.poll(arcs.out.of(node).size());
    for (std::uint32_t arc = arcs.out.starts[node]; arc < arcs.out.starts[node + 1]; ++arc) {
      const Neighbours::Entry& entry = arcs.out.entries[arc];
      Cursor& cursor = cursors[entry.node];
      // An arc with a weight has a link, and need not wait for the look.
      if (entry.weight > 0 ||
          (cursor.next < cursor.end && arcs.in.entries[cursor.next].node == node)) {
        arcs.in.entries[cursor.next++].index = arc;
      }
    }
  }
}

bool is_symmetric(const Arcs& arcs) {
  const auto agree = [](const Neighbours::Entry& one, const Neighbours::Entry& other) {
    return one.node == other.node && one.weight == other.weight;
  };
  return arcs.in.starts == arcs.out.starts &&
         std::ranges::equal(arcs.in.entries, arcs.out.entries, agree);
}

}  // namespace transnn::bounds
