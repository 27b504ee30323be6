#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "transnn/model.hpp"

// Who comes first where a measure has a budget. Each function gives the first `count` of the
// distinct nodes `among`, or all of them if there are fewer. A longer order begins with the shorter
// one, and of two nodes that tie the lower comes first.
namespace transnn {

enum class Ordering : std::uint8_t {
  /// By the probabilities of the links into a node and out of it, summed over all steps.
  degree,
  /// Likewise, but without the links of the nodes already chosen.
  adaptive_degree,
  random,
  /// Random neighbours of random nodes, and then the nodes without links at random.
  acquaintance,
};

/// Each with its name as a measure's `order`.
inline constexpr std::array<std::pair<std::string_view, Ordering>, 4> orderings{
    {{"degree", Ordering::degree},
     {"adaptive-degree", Ordering::adaptive_degree},
     {"acquaintance", Ordering::acquaintance},
     {"random", Ordering::random}}};

/// What `Ordering::degree` sorts by, in a unit that makes each a whole number.
std::vector<double> weighted_degrees(const Model& model);

/// Only the last two orderings read `seed`. Throws `InputError`.
std::vector<Node> order_nodes(const Model& model, Ordering ordering, std::span<const Node> among,
                              std::size_t count, std::uint64_t seed = 1);

/// `scores` has one for each node. Those with NaN come last.
std::vector<Node> highest_first(std::span<const double> scores, std::span<const Node> among,
                                std::size_t count);

}  // namespace transnn
