// Seeks the order of the nodes that minimises the work of a step,
//
//   2^n sum_m 2^(r_m - m),
//
// where r_m counts the nodes on which rho depends for the first m nodes of the order.

#include "exact/order.hpp"

#include <bit>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

#include "base/work.hpp"

namespace transnn::exact {
namespace {

/// From `first` on, always takes the node that reads the fewest new ones; among those, the one
/// whose reading leaves the others the least to read. Returns the cost.
double order_greedily(const std::vector<Bits>& reads, Node first, std::vector<Node>& taken) {
  const std::size_t nodes = reads.size();
  taken.assign(1, first);
  Bits used = Bits{1} << first;
  Bits read = reads[first];
  double cost = 0;
  while (taken.size() < nodes) {
    cost += std::ldexp(1, std::popcount(read) - static_cast<int>(taken.size()));
    std::pair best_score(std::numeric_limits<int>::max(), std::uint64_t{0});
    Node best = 0;
    for (Node node = 0; node < nodes; ++node) {
      const Bits after = read | reads[node];
      if ((used >> node & 1U) != 0 || std::popcount(after) > best_score.first) continue;
      std::pair score(std::popcount(after), std::numeric_limits<std::uint64_t>::max());
      if (after != read) {
        for (const Bits other : reads)
          score.second -= (1ULL << 32) >> std::popcount(other & ~after);
      }
      if (score < best_score) std::tie(best_score, best) = std::pair(score, node);
      if (after == read) break;
    }
    taken.push_back(best);
    used |= Bits{1} << best;
    read |= reads[best];
  }
  return cost;
}

}  // namespace

NodeOrder choose_order(std::size_t nodes, const Snapshot* snapshot) {
  std::vector<Bits> reads(nodes);
  for (std::size_t node = 0; node < nodes; ++node) reads[node] = Bits{1} << node;
  if (snapshot != nullptr) {
    for (const Link& link : snapshot->links) reads[link.target] |= Bits{1} << link.source;
  }
  NodeOrder order;
  std::vector<Node> candidate;
  double least = std::numeric_limits<double>::infinity();
  // With few nodes the search would cost more than it saves.
  for (Node first = 0; first < (nodes < 12 ? 1 : nodes); ++first) {
    const double cost = order_greedily(reads, first, candidate);
    if (cost < least) {
      least = cost;
      order.taken = candidate;
    }
  }
  Bits read = 0;
  for (const Node node : order.taken) {
    for (Bits fresh = reads[node] & ~read; fresh != 0; fresh &= fresh - 1) {
      order.read.push_back(static_cast<Node>(std::countr_zero(fresh)));
    }
    read |= reads[node];
    order.unread.push_back(nodes - order.read.size());
  }
  return order;
}

Table<double> weight_matrix(const Model& model, const Snapshot* snapshot) {
  Table<double> w(model.nodes(), model.nodes());
  for (std::size_t node = 0; node < w.rows; ++node) w(node, node) = model.self_loops[node];
  if (snapshot == nullptr) return w;
  for (const Link& link : snapshot->links) w(link.target, link.source) = link.weight;
  for (const Link& loop : snapshot->self_loops) w(loop.target, loop.source) = loop.weight;
  return w;
}

double sum_over_steps(const Model& model, std::size_t steps,
                      const std::function<double(const Snapshot*)>& cost) {
  // Of very many snapshots, each one that is looked at stands for those up to the next.
  const std::size_t stride = model.snapshots.size() / 256 + 1;
  double sum = 0;
  double each = 0;
  std::size_t idle = steps;
  for (std::size_t index = 0; index < model.snapshots.size(); ++index) {
    const std::size_t uses = snapshot_uses(model, model.snapshots[index], steps);
    if (uses == 0) break;
    if (index % stride == 0) each = cost(&model.snapshots[index]);
    sum += static_cast<double>(uses) * each;
    idle -= uses;
  }
  return idle > 0 ? sum + static_cast<double>(idle) * cost(nullptr) : sum;
}

std::size_t task_bits(std::size_t nodes, double seconds, std::size_t most_bits) {
  constexpr std::size_t most_cell_bits = 26;
  const double least_task_seconds = 1e-4 + std::ldexp(4e-9, static_cast<int>(nodes));
  std::size_t bits = 0;
  while (bits < most_bits && bits < nodes && (bits == 0 || nodes + bits < most_cell_bits) &&
         std::ldexp(least_task_seconds, static_cast<int>(bits) + 1) <= seconds) {
    ++bits;
  }
  return bits;
}

}  // namespace transnn::exact
