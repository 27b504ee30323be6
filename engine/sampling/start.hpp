#pragma once

#include <cstdint>
#include <optional>

#include "sampling/dense/dense_block.hpp"
#include "sampling/sparse/frontier.hpp"

namespace transnn::sampling {

/// Names the streams of one block.
struct BlockKeys {
  std::uint64_t seed = 0;
  std::uint64_t block = 0;

  constexpr StreamKey of(Purpose purpose, std::size_t step) const {
    return step_key(seed, purpose, block, step);
  }
};

/// How to draw X(0).
struct StartPlan {
  /// A Bernoulli row for each node, unless the infected are few or have a count. They are then
  /// listed.
  std::optional<NodeBernoullis> infected{};
  std::optional<NodeBernoullis> immune{};
  /// The mean number of entries that the sparse mode would list in a lane.
  double entries = 0;
  /// Whether the model has a table that the sparse mode cannot take.
  bool is_dense_table = false;

  explicit StartPlan(const Model& model);
  /// Otherwise `Frontier::start` does it all.
  bool needs_planes() const { return infected || immune || is_dense_table; }
};

/// Draws X(0) into the planes. The lanes' totals are left to be counted.
void draw_start(const StartPlan& plan, BlockKeys keys, Lanes used, Frontier& frontier,
                DenseBlock& dense, const Monitor& monitor);

}  // namespace transnn::sampling
