#include "network/links.hpp"

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <numeric>
#include <tuple>

#include "text/large_buffer.hpp"

namespace transnn::files {
namespace {

void sort_by_time(Network& network) {
  auto contacts = large_vector<std::vector<std::pair<double, Link>>>(network.links.size());
  for (std::size_t i = 0; i < contacts.size(); ++i) {
    contacts[i] = {network.times[i], network.links[i]};
  }
  boost::sort::pdqsort_branchless(contacts.begin(), contacts.end(),
                                  [](const auto& a, const auto& b) { return a.first < b.first; });
  for (std::size_t i = 0; i < contacts.size(); ++i) {
    std::tie(network.times[i], network.links[i]) = contacts[i];
  }
}

}  // namespace

std::vector<Link> sorted_links(std::span<const Link> links, std::size_t nodes, bool directed) {
  // A counting sort by source leaves only each node's own links to compare.
  const auto turned = [directed](const Link& link) { return directed ? link : lesser_first(link); };
  auto next = large_vector<std::vector<std::uint32_t>>(nodes + 1);
  for (const Link& link : links) ++next[turned(link).source + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  auto sorted = large_vector<std::vector<Link>>(links.size());
  for (const Link& link : links) sorted[next[turned(link).source]++] = turned(link);
  for (std::size_t node = 0; node < nodes; ++node) {
    const auto first = sorted.begin() + (node == 0 ? 0 : next[node - 1]);
    const auto last = sorted.begin() + next[node];
    if (!std::is_sorted(first, last, link_less)) std::sort(first, last, link_less);
  }
  return sorted;
}

void sort_contacts(Network& network) {
  if (!network.directed) {
    for (Link& link : network.links) link = lesser_first(link);
  }
  if (!std::is_sorted(network.times.begin(), network.times.end())) sort_by_time(network);
  const auto count = std::ssize(network.times);
  const auto times = network.times.begin();
  for (std::ptrdiff_t first = 0, end = 0; first < count; first = end) {
    while (end < count && times[end] == times[first]) ++end;
    boost::sort::pdqsort_branchless(network.links.begin() + first, network.links.begin() + end,
                                    link_less);
  }
}

}  // namespace transnn::files
