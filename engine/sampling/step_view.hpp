// The step view: one step of some lanes, in the same form whichever mode took the step.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "sampling/block.hpp"

// On a tiny network, plain loops over a block's lanes take a quarter of the time, so this compiles
// such a function for AVX2 and AVX-512 as well. The loader picks a version before any sanitizer is
// ready.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define TRANSNN_LANE_LOOP [[gnu::target_clones("arch=x86-64-v4", "avx2", "default")]]
#else
#define TRANSNN_LANE_LOOP
#endif

namespace transnn::sampling {

/// A range of lanes, over which loops are vectorised, or a list of lanes.
class LaneSet {
 public:
  explicit LaneSet(Lanes range = {}) : first_(range.first), size_(range.size()) {}
  explicit LaneSet(std::span<const std::uint16_t> list) : list_(list.data()), size_(list.size()) {}

  std::size_t size() const { return size_; }
  bool is_list() const { return list_ != nullptr; }

  /// Calls `visit(index, lane)` for each lane, where the index counts from 0.
  void for_each(auto visit) const {
    const auto [list, first, size] = *this;
    if (list != nullptr) {
      for (std::size_t index = 0; index < size; ++index) visit(index, std::size_t{list[index]});
    } else {
      for (std::size_t index = 0; index < size; ++index) visit(index, first + index);
    }
  }

  /// These lanes' entries of `counts`. Those of a list are gathered in `scratch`.
  std::span<const std::uint32_t> select(const LaneCounts& counts, LaneCounts& scratch) const {
    if (!is_list()) return {counts.data() + first_, size_};
    for_each([&](std::size_t index, std::size_t lane) { scratch[index] = counts[lane]; });
    return {scratch.data(), size_};
  }

 private:
  const std::uint16_t* list_ = nullptr;
  std::size_t first_ = 0;
  std::size_t size_;
};

/// Who is infected: the dense mode has a plane, and the sparse mode a list.
struct InfectedNodes {
  std::span<const BitRow> plane{};
  std::span<const NodeLane> list{};
  /// With the plane: who was ever infected, where that is kept.
  std::span<const BitRow> ever{};
  /// With the plane of a tiny network: for each number, the lanes that have so many.
  std::span<const std::uint16_t> frequencies{};
  /// With the list: the entries that this step added to it and took from it, and those that it made
  /// cases for the first time. The reinfection of SIS both adds and takes.
  std::span<const NodeLane> joined{};
  std::span<const NodeLane> left{};
  std::span<const NodeLane> first_infections{};

  /// Calls `visit(node, lane)` for each, in no fixed order.
  void for_each(auto visit) const {
    for (const NodeLane entry : list) visit(node_of(entry), lane_of(entry));
    for (Node node = 0; node < plane.size(); ++node) {
      for_each_lane(plane[node], [&](std::size_t lane) { visit(node, lane); });
    }
  }
};

/// Each lane is shown its steps in order: step 0, and then at least every step that changes it.
/// Lanes do not keep pace with each other, since the sparse mode takes one group of them through
/// many steps before the next, and a lane without a case may never be shown again.
struct StepView {
  std::size_t step = 0;
  LaneSet lanes;
  /// They hold for `lanes` at `step`. Other lanes may be at other steps.
  const LaneTotals& totals;
  /// Within `lanes`.
  InfectedNodes infected{};
};

}  // namespace transnn::sampling
