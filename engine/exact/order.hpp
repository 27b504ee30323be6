#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "transnn/model.hpp"
#include "transnn/table.hpp"

namespace transnn::exact {

/// A set of nodes, a bit each.
using Bits = std::uint32_t;

/// The order in which one step takes the nodes, a node a level.
///
/// A node's next state depends only on itself and its in-neighbours. So all states that agree on
/// the nodes *read* by the first m levels share the work of those levels, which costs
/// 2^(read - m) * 2^n in place of 4^n. The order keeps that excess small.
struct NodeOrder {
  std::vector<Node> taken{};
  /// All nodes, as they are first read.
  std::vector<Node> read{};
  /// For each level, how many nodes neither it nor an earlier level reads.
  std::vector<std::size_t> unread{};
};

/// `snapshot` may be null. There are at most 32 nodes.
NodeOrder choose_order(std::size_t nodes, const Snapshot* snapshot);

/// W of a snapshot, which may be null, with a row for each target.
Table<double> weight_matrix(const Model& model, const Snapshot* snapshot);

/// The sum of `cost(snapshot)` over the first `steps` steps, from at most 256 snapshots and
/// the steps without one.
double sum_over_steps(const Model& model, std::size_t steps,
                      const std::function<double(const Snapshot*)>& cost);

/// What a step loses to memory once its tables of 2^n cells outgrow the cache.
inline double cache_miss_seconds(std::size_t nodes) {
  return nodes < 20 ? 0 : 5e-8 * static_cast<double>(std::uint64_t{1} << nodes);
}

/// Into how many tasks, as a power of two, to cut a step that takes `seconds`, given that each
/// needs tensors of its own. The threads play no part, so sums over tasks are always the same.
std::size_t task_bits(std::size_t nodes, double seconds, std::size_t most_bits);

}  // namespace transnn::exact
