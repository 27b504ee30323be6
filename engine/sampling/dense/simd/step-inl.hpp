// One step of any process for one span: first the links, and then each node's own move. Every move
// reads the old state and has a Bernoulli row of its own, so given that state the nodes move
// independently, as the model says.
#if defined(TRANSNN_STEP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_STEP_INL
#undef TRANSNN_STEP_INL
#else
#define TRANSNN_STEP_INL
#endif

#include <algorithm>
#include <optional>

#include "sampling/dense/simd/links-inl.hpp"
#include "sampling/links.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

/// Leaves each node's hits in its row of `next_infected`.
template <bool IsDosed>
HWY_NOINLINE void draw_hits(const DenseStep& step, const SpanLinks& links, Workspace& workspace,
                            Random& random, DoseDraws* doses) {
  constexpr std::size_t cached_nodes = 8192;
  const bool prefetches = step.plan.model.nodes() > cached_nodes;
  LinkDraws draws(step, links, workspace, random, doses);
  for (std::size_t index = links.first; index < links.last; ++index) {
    if (prefetches) draws.prefetch_after(index);
    draws.draw<IsDosed>(index);
  }
}

/// The self-loops' draws of consecutive nodes.
class SelfLoops {
 public:
  HWY_INLINE SelfLoops(const DensePlan& plan, const Snapshot* snapshot, std::size_t first_node)
      : usual_(plan.self_loops, first_node) {
    if (snapshot == nullptr || snapshot->self_loops.empty()) return;
    const auto skipped = static_cast<std::size_t>(
        std::ranges::lower_bound(snapshot->self_loops, first_node, {}, &Link::target) -
        snapshot->self_loops.begin());
    replaced_ = std::span(snapshot->self_loops).subspan(skipped);
    of_snapshot_.listed = &plan.snapshots[index_of(*snapshot, plan.model)].self_loops[skipped];
  }

  HWY_INLINE const BitRow& next(std::size_t node, Random& random) {
    const BitRow& usual = usual_.next(random);
    if (replaced_.empty() || replaced_.front().target != node) return usual;
    replaced_ = replaced_.subspan(1);
    return take_listed(of_snapshot_, random);
  }

 private:
  NodeBernoulliSupply usual_;
  BernoulliSupply of_snapshot_;
  std::span<const Link> replaced_;
};

/// Moves the exposed and the immune, for consecutive nodes.
class ImmuneMoves {
 public:
  HWY_INLINE ImmuneMoves(const DenseStep& step, std::size_t first_node, LaneTotals& totals)
      : activation_(step.plan.activation, first_node),
        waning_(step.plan.waning, first_node),
        step_(step),
        process_(row_of(step.plan.model.process)),
        totals_(totals) {}

  /// `next` holds the node's hits, and is set to its infected lanes.
  HWY_INLINE void move(std::size_t node, const BitRow& stays, Random& random, BitRow& next) {
    Planes& state = step_.state;
    const BitRow& activates = process_.latency ? activation_.next(random) : no_lanes;
    const BitRow& wanes = process_.waning ? waning_.next(random) : no_lanes;
    const BitRow& infected = state.infected[node];
    const BitRow& exposed = process_.latency ? state.exposed[node] : no_lanes;
    BitRow& immune = state.immune[node];
    BitRow caught;
    without(next, any(any(infected, exposed), immune)).write(caught);
    if (process_.latency) {
      any(stays, both(exposed, activates)).write(next);
      any(without(exposed, activates), caught).write(state.exposed[node]);
    } else {
      any(stays, caught).write(next);
    }
    const std::uint32_t cases = count_lanes(caught);
    const std::uint32_t first_infections =
        process_.waning ? count_lanes(without(caught, state.ever[node])) : cases;
    any(state.ever[node], caught).write(state.ever[node]);
    step_.first_infections[node] =
        static_cast<std::uint16_t>(step_.first_infections[node] + first_infections);
    totals_.incidence += cases;
    if (process_.waning) totals_.immune_change -= count_lanes(both(immune, wanes));
    totals_.immune_change += count_lanes(without(infected, stays));
    any(without(immune, wanes), without(infected, stays)).write(immune);
  }

 private:
  NodeBernoulliSupply activation_;
  NodeBernoulliSupply waning_;
  const DenseStep& step_;
  const ProcessRow& process_;
  LaneTotals& totals_;
};

inline bool has_doses(const Doses& doses, const SpanNodes& nodes) {
  for (std::size_t node = nodes.first; node < nodes.last && doses.any(); ++node) {
    if (doses.plane != nullptr ? !is_empty(doses.plane[node]) : doses.schedule[node] != 0) {
      return true;
    }
  }
  return false;
}

inline void advance(const DenseStep& step, std::size_t span, Workspace& workspace,
                    LaneTotals& totals) {
  const Model& model = step.plan.model;
  const SpanNodes nodes(span, model.nodes());
  const Snapshot* snapshot = model.snapshot_at(step.step);
  Random random(child_key(step.key, span));
  std::optional<DoseDraws> doses;
  if (has_doses(step.doses, nodes)) doses.emplace(step, span);

  SpanLinks links;
  if (snapshot != nullptr) links = step.plan.snapshots[index_of(*snapshot, model)].links_into(span);
  if (links.last - links.first < nodes.last - nodes.first) {
    for (BitRow& row : nodes.of(step.next_infected)) all_if(false).write(row);
  }
  if (links.first < links.last && doses) draw_hits<true>(step, links, workspace, random, &*doses);
  if (links.first < links.last && !doses) draw_hits<false>(step, links, workspace, random, nullptr);

  SelfLoops self_loops(step.plan, snapshot, nodes.first);
  ImmuneMoves immune_moves(step, nodes.first, totals);
  const bool immunity = row_of(model.process).immunity;
  const bool reinfection = model.reinfection;
  for (std::size_t node = nodes.first; node < nodes.last; ++node) {
    const BitRow& infected = step.state.infected[node];
    BitRow& next = step.next_infected[node];
    const BitRow& self_loop = self_loops.next(node, random);
    BitRow stays;
    both(self_loop, infected).write(stays);
    if (doses) doses->thin(stays, node).write(stays);
    if (immunity) {
      immune_moves.move(node, stays, random, next);
    } else {
      any(totals.has_spread, without(next, infected)).write(totals.has_spread);
      any(stays, without(next, reinfection ? no_lanes : infected)).write(next);
      if (!step.state.ever.empty()) any(step.state.ever[node], next).write(step.state.ever[node]);
    }
  }
}

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
