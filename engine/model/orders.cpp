#include "transnn/orders.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <utility>

#include "base/work.hpp"
#include "generators/random.hpp"
#include "transnn/error.hpp"

namespace transnn {
namespace {

// Calls `visit(node, neighbour, weight)` for both ends of each link that acts. The weights are
// scaled to whole numbers, so that sums and differences of equal ones tie exactly.
template <typename Visit>
void for_each_link_end(const Model& model, const Visit& visit) {
  double most = 0;
  for (const Snapshot& snapshot : model.snapshots) {
    for (const Link& link : snapshot.links) most = std::max(most, std::min(link.weight, 1.0));
  }
  for (const Snapshot& snapshot : model.snapshots) {
    const auto uses = static_cast<double>(snapshot_uses(model, snapshot, model.steps));
    if (uses == 0 || most == 0) continue;
    for (const Link& link : snapshot.links) {
      const double weight = uses * std::ceil(std::min(link.weight, 1.0) / most * 0x1p30);
      visit(link.source, link.target, weight);
      visit(link.target, link.source, weight);
    }
  }
}

// A neighbour stands once for each link and snapshot.
class LinkEnds {
 public:
  explicit LinkEnds(const Model& model) : starts_(model.nodes() + 1) {
    for_each_link_end(model, [&](Node node, Node, double) { ++starts_[node]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    ends_.resize(starts_.back());
    for_each_link_end(model, [&](Node node, Node neighbour, double weight) {
      ends_[--starts_[node]] = {neighbour, weight};
    });
  }

  std::span<const std::pair<Node, double>> of(Node node) const {
    return std::span(ends_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<std::pair<Node, double>> ends_;
};

// Degrees only fall, so a node at the top of the heap whose entry is current is the highest.
std::vector<Node> by_adaptive_degree(const Model& model, std::span<const Node> among,
                                     std::size_t count) {
  const LinkEnds links(model);
  std::vector<double> degrees = weighted_degrees(model);
  using Entry = std::pair<double, Node>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap;
  for (const Node node : among) heap.emplace(-degrees[node], node);
  std::vector<Node> order;
  while (order.size() < count && !heap.empty()) {
    const auto [noted, node] = heap.top();
    heap.pop();
    if (-noted != degrees[node]) {
      heap.emplace(-degrees[node], node);
      continue;
    }
    order.push_back(node);
    for (const auto& [neighbour, weight] : links.of(node)) degrees[neighbour] -= weight;
  }
  return order;
}

// How often each node is named, if every node names one of its neighbours at random.
std::vector<double> times_named(const Model& model) {
  const LinkEnds links(model);
  std::vector<double> named(model.nodes());
  std::vector<Node> last_namer(model.nodes(), ~Node{0});
  std::vector<Node> neighbours;
  for (Node node = 0; node < model.nodes(); ++node) {
    neighbours.clear();
    for (const auto& end : links.of(node)) {
      if (std::exchange(last_namer[end.first], node) != node) neighbours.push_back(end.first);
    }
    for (const Node other : neighbours) named[other] += 1 / static_cast<double>(neighbours.size());
  }
  return named;
}

// Drawing by weight without replacement is sorting by the weight over an exponential draw
// (Efraimidis and Spirakis). Unlike drawing until a new node turns up, it always ends soon.
std::vector<double> drawn_scores(std::vector<double> weights, std::uint64_t seed) {
  generation::Random random(seed, generation::Random::Purpose::links);
  for (double& weight : weights) {
    const double wait = 0x1p-60 - generation::portable_log1p(-random.uniform());
    weight = weight > 0 ? weight / wait : -wait;
  }
  return weights;
}

}  // namespace

std::vector<double> weighted_degrees(const Model& model) {
  std::vector<double> degrees(model.nodes());
  for_each_link_end(model, [&](Node node, Node, double weight) { degrees[node] += weight; });
  return degrees;
}

std::vector<Node> highest_first(std::span<const double> scores, std::span<const Node> among,
                                std::size_t count) {
  std::vector<Node> order(among.begin(), among.end());
  const auto last = order.begin() + static_cast<std::ptrdiff_t>(std::min(count, order.size()));
  std::ranges::partial_sort(order, last, {}, [&](Node node) {
    return std::pair(std::isnan(scores[node]) ? HUGE_VAL : -scores[node], node);
  });
  order.erase(last, order.end());
  return order;
}

std::vector<Node> order_nodes(const Model& model, Ordering ordering, std::span<const Node> among,
                              std::size_t count, std::uint64_t seed) {
  require_valid(model);
  if (std::ranges::any_of(among, [&](Node node) { return node >= model.nodes(); })) {
    throw InputError("one of the nodes to be ordered is not in the model");
  }
  if (ordering == Ordering::adaptive_degree) return by_adaptive_degree(model, among, count);
  if (ordering == Ordering::degree) return highest_first(weighted_degrees(model), among, count);
  std::vector<double> weights =
      ordering == Ordering::random ? std::vector(model.nodes(), 1.0) : times_named(model);
  return highest_first(drawn_scores(std::move(weights), seed), among, count);
}

}  // namespace transnn
