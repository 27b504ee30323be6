// One step for one span: the links, and each node's own move. Every move reads
// the old state, and a lane uses each random number for one thing at most. So given that state the
// nodes move independently, as the model says.
#if defined(TRANSNN_STEP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_STEP_INL
#undef TRANSNN_STEP_INL
#else
#define TRANSNN_STEP_INL
#endif

#include <algorithm>
#include <optional>

#include "sampling/dense/simd/links-inl.hpp"
#include "sampling/dense/simd/table-inl.hpp"
#include "sampling/links.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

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

/// Gives nodes their next state, in any order.
class NodeMoves {
 public:
  HWY_INLINE NodeMoves(const DenseStep& step, LaneTotals& totals)
      : process(row_of(step.plan.model.process)),
        reinfection_(step.plan.model.reinfection),
        step_(step),
        totals_(totals) {}

  /// Thinning: a self-loop that succeeds in a vaccinated lane survives with probability beta.
  HWY_INLINE void draw_cures(DoseDraws& doses, const SpanNodes& nodes, std::vector<BitRow>& cures) {
    cures.resize(nodes.last - nodes.first);
    NodeBernoulliSupply survivals(step_.plan.survives_dose, nodes.first);
    for (std::size_t node = nodes.first; node < nodes.last; ++node) {
      without(doses.dosed(node), survivals.next(doses.random)).write(cures[node - nodes.first]);
    }
    cures_ = cures.data();
  }

  /// Each row is read only in the lanes whose state it concerns.
  HWY_INLINE void move(std::size_t node, const Bits& hits, const BitRow& self_loop,
                       const BitRow& activates, const BitRow& wanes) {
    Planes& state = step_.state;
    const Bits infected = state.infected[node];
    Bits stays = both(self_loop, infected);
    if (cures_ != nullptr) stays = without(stays, cures_[node % span_nodes]);
    Bits caught = without(hits, infected);
    if (!process.immunity) {
      any(totals_.has_spread, caught).write(totals_.has_spread);
      any(stays, reinfection_ ? hits : caught).write(step_.next_infected[node]);
      if (!state.ever.empty()) any(state.ever[node], caught).write(state.ever[node]);
      return;
    }
    Bits immune = state.immune[node];
    caught = without(caught, immune);
    if (process.latency) {
      const Bits exposed = state.exposed[node];
      caught = without(caught, exposed);
      any(stays, both(exposed, activates)).write(step_.next_infected[node]);
      any(without(exposed, activates), caught).write(state.exposed[node]);
    } else {
      any(stays, caught).write(step_.next_infected[node]);
    }
    const std::uint32_t cases = count_lanes(caught);
    std::uint32_t first_infections = cases;
    if (process.waning) {
      first_infections = count_lanes(without(caught, state.ever[node]));
      totals_.immune_change -= count_lanes(both(immune, wanes));
      immune = without(immune, wanes);
    }
    any(state.ever[node], caught).write(state.ever[node]);
    any(immune, without(infected, stays)).write(state.immune[node]);
    step_.first_infections[node] =
        static_cast<std::uint16_t>(step_.first_infections[node] + first_infections);
    totals_.incidence += cases;
    totals_.immune_change += count_lanes(without(infected, stays));
  }

  const ProcessRow process;

 private:
  bool reinfection_;
  const DenseStep& step_;
  LaneTotals& totals_;
  const BitRow* cures_ = nullptr;
};

/// Moves the nodes if the span's parts decide that too. Otherwise it leaves each node's hits in its
/// row of `next_infected`.
template <bool IsDosed>
HWY_NOINLINE void draw_links(const DenseStep& step, const SpanLinks& links, Workspace& workspace,
                             Random& random, DoseDraws* doses, NodeMoves node_moves) {
  BundleDraws draws(step, links, workspace, random, doses);
  const std::size_t last_move = step.plan.moves.size();
  for (std::size_t index = links.bundles.first; index < links.bundles.last; ++index) {
    draws.draw<IsDosed>(index);
    const Bundle& bundle = links.section->bundles[index];
    const Part* parts = &links.section->plain.parts[bundle.first_part];
    Bits hits = all_if(false);
    for (std::size_t place = bundle.parts; place-- > 0;) {
      const BitRow* result = draws.results[place];
      hits = any(hits, result[0]);
      if (!parts[place].leads) continue;
      const Node node = parts[place].node;
      if (links.bundles.moves_nodes) {
        node_moves.move(node, hits, result[1], result[2], result[last_move]);
      } else {
        hits.write(step.next_infected[node]);
      }
      hits = all_if(false);
    }
  }
}

inline bool has_doses(const Doses& doses, const SpanNodes& nodes) {
  for (std::size_t node = nodes.first; node < nodes.last && doses.any(); ++node) {
    if (doses.plane != nullptr ? !is_empty(doses.plane[node]) : doses.schedule[node] != 0) {
      return true;
    }
  }
  return false;
}

inline void move_through_table(const DenseStep& step, const TablePlan& plan, std::size_t span,
                               Workspace& workspace, Random& random, LaneTotals& totals) {
  const auto move = plan.code_digits <= 3   ? TableMoves<3>::move
                    : plan.code_digits <= 5 ? TableMoves<5>::move
                                            : TableMoves<most_code_digits>::move;
  move(step, plan, span, workspace, random, totals);
}

inline void advance(const DenseStep& step, std::size_t span, Workspace& workspace,
                    LaneTotals& totals) {
  const Model& model = step.plan.model;
  const SpanNodes nodes(span, model.nodes());
  const Snapshot* snapshot = model.snapshot_at(step.step);
  Random random(child_key(step.key, span));
  const std::optional<TablePlan>& table = step.plan.table;
  if (table && step.is_start)
    return move_through_table(step, *table, span, workspace, random, totals);
  std::optional<DoseDraws> doses;
  NodeMoves node_moves(step, totals);
  if (has_doses(step.doses, nodes)) {
    node_moves.draw_cures(doses.emplace(step, span), nodes, workspace.cures);
  }

  SpanLinks links;
  if (snapshot != nullptr) links = step.plan.snapshots[index_of(*snapshot, model)].links_into(span);
  if (!links.bundles.moves_nodes) {
    for (BitRow& row : nodes.of(step.next_infected)) all_if(false).write(row);
  }
  if (links.section != nullptr && doses) {
    draw_links<true>(step, links, workspace, random, &*doses, node_moves);
  } else if (links.section != nullptr) {
    draw_links<false>(step, links, workspace, random, nullptr, node_moves);
  }
  if (links.bundles.moves_nodes) return;
  if (table) return move_through_table(step, *table, span, workspace, random, totals);

  SelfLoops self_loops(step.plan, snapshot, nodes.first);
  NodeBernoulliSupply activation(step.plan.activation, nodes.first);
  NodeBernoulliSupply waning(step.plan.waning, nodes.first);
  for (std::size_t node = nodes.first; node < nodes.last; ++node) {
    const BitRow& self_loop = self_loops.next(node, random);
    const BitRow& activates = node_moves.process.latency ? activation.next(random) : no_lanes;
    const BitRow& wanes = node_moves.process.waning ? waning.next(random) : no_lanes;
    node_moves.move(node, step.next_infected[node], self_loop, activates, wanes);
  }
}

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
