#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "transnn/network.hpp"

namespace transnn::files {

/// The order in which readers and generators leave the links of one time.
inline constexpr auto link_less = [](const Link& a, const Link& b) {
  const std::uint64_t left = std::uint64_t{a.source} << 32 | a.target;
  const std::uint64_t right = std::uint64_t{b.source} << 32 | b.target;
  return left != right ? left < right : a.weight < b.weight;
};

inline bool same_ends(const Link& a, const Link& b) {
  return a.source == b.source && a.target == b.target;
}

/// A self-loop of weight 0 still says something: that recovery is certain.
inline bool is_no_link(const Link& link) { return link.weight == 0 && link.source != link.target; }

inline Link reversed(const Link& link) { return {link.target, link.source, link.weight}; }

/// An undirected link is kept with its lesser end as the source.
inline Link lesser_first(const Link& link) {
  return link.source <= link.target ? link : reversed(link);
}

/// `links` in the order of `link_less`, each turned by `lesser_first` if they are undirected.
std::vector<Link> sorted_links(std::span<const Link> links, std::size_t nodes, bool directed);

/// Puts a temporal network's contacts in order of time, then of `link_less`, then of their ends.
void sort_contacts(Network& network);

/// Adds those of `labels` that the network lacks, as nodes without links. Returns how many.
std::size_t add_nodes(Network& network, std::vector<std::string> labels);

}  // namespace transnn::files
