// The dense mode. It holds a block's state bit-sliced, and steps every node in all lanes at once.
// Which random bit goes to which node and lane depends on the plan alone, never on a state. So
// lanes cannot affect each other, and all policies meet the same draws (common random numbers).
#pragma once

#include <tbb/enumerable_thread_specific.h>

#include <cstddef>
#include <cstdint>
#include <span>

#include "sampling/dense/kernel.hpp"
#include "transnn/monitor.hpp"

namespace transnn::sampling {

/// The planes of a block, and the work on them. Idle threads take a share of its spans.
class DenseBlock {
 public:
  DenseBlock(const Model& model, const Kernel& kernel, LaneTotals& totals, const Monitor& monitor);

  Planes& state() { return state_; }
  /// Null without `Model::states`.
  Ages* ages() { return model_.states.empty() ? nullptr : &ages_; }
  /// For each number, the lanes that have so many infected. Empty unless the network is tiny.
  std::span<const std::uint16_t> frequencies();

  /// Draws who is infected at step 0. With immunity, `draw_immune` must follow.
  void draw_infected(const NodeBernoullis& chances, StreamKey key, Lanes used);
  /// Completes a start of which only the infected are written. Without `chances`, nobody is immune.
  void draw_immune(const NodeBernoullis* chances, StreamKey key, Lanes used);
  /// Puts those who were drawn into the states of the plan's table, and counts like `advance`.
  void enter_table(const DensePlan& plan, StreamKey key, std::span<std::uint16_t> infected,
                   std::span<std::uint16_t> first_infections);
  /// Counts the state into the lanes' totals, and adds each node's infected lanes to `infected`
  /// unless that is empty.
  void count(std::span<std::uint16_t> infected);

  /// Goes from `step` to the next, and counts the new state likewise.
  void advance(const DensePlan& plan, std::size_t step, StreamKey key, StreamKey dose_key,
               const Doses& doses, std::span<std::uint16_t> infected,
               std::span<std::uint16_t> first_infections);

 private:
  /// Calls `work(span, part)` for each span. Whatever that adds to its part ends up in `sum`.
  template <typename Sum, typename Work>
  void for_spans(Sum& sum, const Work& work);
  /// Lets the kernel take the step, and counts the new state.
  void take(const DenseStep& step, std::span<std::uint16_t> infected);
  bool has_one_span() const { return model_.nodes() <= span_nodes; }
  /// Sets the totals of the states to zero, for `count_span` to add to. A single span replaces
  /// them.
  void clear_totals();
  void count_span(const Plane& infected_rows, std::size_t span, std::span<std::uint16_t> infected,
                  LaneTotals& part) const;

  const Model& model_;
  const Kernel& kernel_;
  LaneTotals& totals_;
  const Monitor& monitor_;
  Planes state_;
  Plane next_infected_;
  Ages ages_;
  std::array<std::uint16_t, most_frequencies> frequencies_{};
  /// That of a single span, for which finding the thread's own would take a while.
  Workspace workspace_;
  tbb::enumerable_thread_specific<Workspace> workspaces_;
};

}  // namespace transnn::sampling
