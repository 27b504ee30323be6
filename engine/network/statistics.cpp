#include <algorithm>
#include <numeric>

#include "network/links.hpp"
#include "transnn/make_model.hpp"
#include "transnn/network_statistics.hpp"

namespace transnn {
namespace {

template <typename Range, typename Value>
Spread spread_of(const Range& range, Value value_of) {
  if (range.empty()) return {};
  Spread spread{value_of(range[0]), 0, value_of(range[0])};
  long double sum = 0;
  for (const auto& element : range) {
    const double value = value_of(element);
    spread.min = std::min(spread.min, value);
    spread.max = std::max(spread.max, value);
    sum += value;
  }
  spread.mean = static_cast<double>(sum / static_cast<long double>(range.size()));
  return spread;
}

void count_arcs(const Network& network, NetworkStatistics& statistics) {
  std::vector<Link> distinct;
  const bool repeats = network.temporal() || !network.layers.empty();
  if (repeats) {
    distinct = files::sorted_links(network.links, statistics.nodes, network.directed);
    distinct.erase(std::unique(distinct.begin(), distinct.end(), files::same_ends), distinct.end());
  }
  std::vector<std::uint32_t> in(statistics.nodes);
  std::vector<std::uint32_t> out(statistics.nodes);
  for (const Link& link : repeats ? distinct : network.links) {
    if (link.source == link.target) continue;
    ++out[link.source];
    ++(network.directed ? in : out)[link.target];
    statistics.arcs += network.directed ? 1 : 2;
  }
  if (!network.directed) in = out;
  const auto degree = [](std::uint32_t count) { return static_cast<double>(count); };
  statistics.in_degree = spread_of(in, degree);
  statistics.out_degree = spread_of(out, degree);
}

// Union by size with path halving.
void count_components(const Network& network, NetworkStatistics& statistics) {
  std::vector<Node> parent(statistics.nodes);
  std::vector<Node> size(statistics.nodes, 1);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&parent](Node node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  for (const Link& link : network.links) {
    if (link.source == link.target) ++statistics.self_loops;
    Node larger = root(link.source);
    Node smaller = root(link.target);
    if (larger == smaller) continue;
    if (size[larger] < size[smaller]) std::swap(larger, smaller);
    parent[smaller] = larger;
    size[larger] += size[smaller];
  }
  for (Node node = 0; node < statistics.nodes; ++node) {
    if (parent[node] != node) continue;
    ++statistics.components;
    if (size[node] == 1) ++statistics.isolated_nodes;
    statistics.largest_component = std::max<std::size_t>(statistics.largest_component, size[node]);
  }
}

TimeSpan time_span(const Network& network) {
  const TimeRange range = recorded_span(network);
  TimeSpan span{.first = range.first, .last = range.last, .distinct = 1};
  double reached = range.first;
  for (std::size_t i = 0; i < network.times.size(); ++i) {
    const double time = network.times[i];
    const double end = network.ends.empty() ? time : network.ends[i];
    if (i > 0 && time > network.times[i - 1]) ++span.distinct;
    if (end > time) ++span.lasting;
    span.longest_gap = std::max(span.longest_gap, time - reached);
    reached = std::max(reached, end);
  }
  span.default_window = default_window(network);
  span.suggested_window = suggested_window(network);
  return span;
}

}  // namespace

NetworkStatistics network_statistics(const Network& network) {
  NetworkStatistics statistics{.nodes = network.labels.size(), .links = network.links.size()};
  count_arcs(network, statistics);
  count_components(network, statistics);
  if (network.weighted) {
    statistics.weights = spread_of(network.links, [](const Link& link) { return link.weight; });
  }
  if (network.temporal()) statistics.time = time_span(network);
  return statistics;
}

}  // namespace transnn
