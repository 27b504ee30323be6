#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "transnn/effort.hpp"
#include "transnn/intervals.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"

// The best use of a measure's budget. A plan is the nodes that get it, and its cost is the mean
// final size or, for SIS, the infected node-steps in 0..T-1.
namespace transnn {

struct BestOrderSettings {
  std::uint64_t seed = 1;
  /// Of the intervals. It does not change the plan.
  double confidence = 0.999;
  /// Multiplies the work, which otherwise follows the number of nodes.
  double effort = 1;
  /// The seed with which `order_nodes` draws the two random orders.
  std::uint64_t order_seed = 1;
};

/// How a plan was found, and how it does on trajectories that took no part in that.
struct OrderChoice {
  /// "relaxation", "greedy", "swaps", or the name of a simple order.
  std::string winner{};
  /// Why only the simple orders were raced. Empty if there was a search.
  std::string no_search_reason{};
  std::string no_floor_reason{};
  std::uint64_t trajectories = 0;
  /// The intervals of these four are approximate, and hold at once.
  Estimate cost{};
  /// The cost with nobody covered, with the order by degree and with the random one, each less this
  /// plan's on the same draws.
  Estimate averted{};
  Estimate over_degree{};
  Estimate over_random{};
};

struct BestOrder {
  std::vector<Node> nodes{};
  OrderChoice choice{};
  /// The value estimates a floor under the cost of every plan. The interval holds the least such
  /// cost for any number of samples: it reaches from the proven floor to a limit of this plan's.
  std::optional<Estimate> floor{};
};

/// Chooses as many nodes of its `who` as the measure with this index has in its order. The draws
/// are independent of any sampler's. It runs on the threads of the calling oneTBB arena, with the
/// same answer for any number of them. Throws `InputError` and `Cancelled`.
BestOrder best_order(const Model& model, std::size_t measure,
                     const BestOrderSettings& settings = {}, const Monitor& monitor = {});

Effort best_order_effort(const Model& model, std::size_t measure,
                         const BestOrderSettings& settings = {});

}  // namespace transnn
