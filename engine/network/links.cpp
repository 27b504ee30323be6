#include "network/links.hpp"

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <numeric>
#include <tuple>

#include "base/large_buffer.hpp"

namespace transnn::files {
namespace {

/// Sorts each run of `items` that has one time. `times` are theirs, and ascend.
template <typename Item, typename Less>
void sort_each_time(std::vector<Item>& items, const std::vector<double>& times, Less less) {
  for (std::size_t first = 0, end = 0; first < times.size(); first = end) {
    while (end < times.size() && times[end] == times[first]) ++end;
    boost::sort::pdqsort_branchless(items.data() + first, items.data() + end, less);
  }
}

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

void sort_lasting(Network& network) {
  struct Contact {
    double time;
    double end;
    Link link;
  };
  auto contacts = large_vector<std::vector<Contact>>(network.links.size());
  for (std::size_t i = 0; i < contacts.size(); ++i) {
    contacts[i] = {network.times[i], network.ends[i], network.links[i]};
  }
  boost::sort::pdqsort_branchless(
      contacts.begin(), contacts.end(),
      [](const Contact& a, const Contact& b) { return a.time < b.time; });
  std::ranges::transform(contacts, network.times.begin(), &Contact::time);
  sort_each_time(contacts, network.times, [](const Contact& a, const Contact& b) {
    return a.link == b.link ? a.end < b.end : link_less(a.link, b.link);
  });
  for (std::size_t i = 0; i < contacts.size(); ++i) {
    network.ends[i] = contacts[i].end;
    network.links[i] = contacts[i].link;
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
  if (!network.ends.empty()) return sort_lasting(network);
  if (!std::is_sorted(network.times.begin(), network.times.end())) sort_by_time(network);
  sort_each_time(network.links, network.times, link_less);
}

std::size_t add_nodes(Network& network, std::vector<std::string> labels) {
  if (!std::is_sorted(labels.begin(), labels.end(), label_less)) {
    std::sort(labels.begin(), labels.end(), label_less);
  }
  labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
  std::vector<std::string> all;
  std::vector<Node> places;
  auto added = labels.begin();
  for (std::string& label : network.labels) {
    for (; added != labels.end() && !label_less(label, *added); ++added) {
      if (*added != label) all.push_back(std::move(*added));
    }
    places.push_back(static_cast<Node>(all.size()));
    all.push_back(std::move(label));
  }
  std::move(added, labels.end(), std::back_inserter(all));
  network.labels = std::move(all);
  // The old nodes keep their order, and so the links keep theirs.
  for (Link& link : network.links) link = {places[link.source], places[link.target], link.weight};
  for (Attribute& attribute : network.attributes) {
    if (attribute.values.empty()) continue;
    std::vector<std::string> values(network.labels.size());
    for (std::size_t node = 0; node < places.size(); ++node) {
      values[places[node]] = std::move(attribute.values[node]);
    }
    attribute.values = std::move(values);
  }
  return network.labels.size() - places.size();
}

}  // namespace transnn::files
