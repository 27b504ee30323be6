#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "bounds/arcs.hpp"
#include "transnn/bounds.hpp"

namespace transnn::bounds {

/// Backward is the transposed network, whose steps are visited from the last to the first.
enum class Direction { forward, backward };

/// W(k) under the schedule, with the pairs that the pair recursion follows at step k. On a
/// time-varying network those are the pairs in contact, and idle ones that were so a while ago.
/// Each idle step multiplies what is known of a pair, m_ij - q_j, by w_ii w_jj or less. A pair is
/// dropped when the product of those factors falls below `faded`. If more than `idle_limit` are
/// left, those with the smallest product go too.
class PairNetwork {
 public:
  static constexpr float faded = 0x1p-40F;
  static constexpr std::uint32_t new_arc = std::numeric_limits<std::uint32_t>::max();
  static std::size_t idle_limit(const Model& model);

  PairNetwork(const Model& model, const BoundSettings& settings, Direction direction, Pacer& pacer);

  void move_to(std::size_t step);

  const Arcs& arcs() const { return arcs_; }
  std::span<const double> self_loops() const { return self_loops_; }
  /// Whether the last move changed the arcs' numbers.
  bool renumbers() const { return model_->period > 1; }
  /// If so, each arc's number before, or `new_arc`.
  std::span<const std::uint32_t> origins() const { return origins_; }

 private:
  Arcs arcs_of(std::span<const Link> links) const;
  void reweigh(std::size_t step);
  void renumber(std::size_t step);
  float strongest_dropped() const;

  const Model* model_;
  const BoundSettings* settings_;
  Pacer* pacer_;
  Direction direction_;
  std::size_t idle_limit_;
  Arcs arcs_;
  std::vector<double> self_loops_;
  std::vector<std::uint32_t> origins_;
  std::vector<float> strengths_;  // Each arc's product; 1 just where its pair is in contact.
};

}  // namespace transnn::bounds
