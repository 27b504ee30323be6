// How the dense mode takes the index rule's decisions.
//
// Each link into a node gets a whole number that is nearly in proportion to its exposure, and
// adders sum those of the infected sources. The sum s bounds the risk that a dose averts from both
// sides, by functions of s that rise and then fall. So a dose is certain in one band of s, and out
// of the question beyond a slightly wider one. The few lanes in between are put to the rule itself.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "sampling/dense/adder_tree.hpp"
#include "sampling/step_modes.hpp"
#include "transnn/monitor.hpp"
#include "transnn/rules.hpp"

namespace transnn::sampling {

/// Sums have at most this many binary digits.
inline constexpr std::size_t most_index_digits = 31;

/// The sums in [first, end).
struct Band {
  std::uint32_t first = 0;
  std::uint32_t end = 0;
  bool operator==(const Band&) const = default;
};

struct Bands {
  Band certain{};
  Band possible{};
};

/// The least and the most that one unit of the sum can stand for.
struct Spread {
  double least = 0;
  double most = 0;
};

/// The links into one node.
struct IndexTarget {
  Node node = 0;
  std::uint32_t degree = 0;
  /// The place of its first link in the snapshot, and of its adder tree.
  std::size_t links = 0;
  std::size_t adder_tree = 0;
  std::uint32_t largest_sum = 0;
  /// Of the hazard that remains after a dose, and of the hazard that it removes.
  Spread remaining{};
  Spread removed{};
};

struct IndexSnapshot {
  std::vector<IndexTarget> targets{};
  AdderTrees adder_trees{};
  /// For each link.
  std::vector<Exposure> exposures{};
};

struct IndexPlan {
  const IndexRule& rule;
  /// For each snapshot of the model, and empty for those that have no dense step.
  std::vector<IndexSnapshot> snapshots;
  /// For each dense step and node: where it is healthy, and where it is infected.
  std::vector<std::vector<std::array<Bands, 2>>> bands;

  /// `of_rule` must outlive the plan.
  IndexPlan(const Model& model, const IndexRule& of_rule, const ModePlan& modes,
            const Monitor& monitor);
};

}  // namespace transnn::sampling
