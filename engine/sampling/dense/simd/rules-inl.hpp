// The ring and index rules of transnn/rules.hpp, for one span in all lanes.
#if defined(TRANSNN_RULES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_RULES_INL
#undef TRANSNN_RULES_INL
#else
#define TRANSNN_RULES_INL
#endif

#include <algorithm>

#include "sampling/dense/simd/adder_tree-inl.hpp"
#include "sampling/links.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

inline void ring(const Decision& decision, std::size_t span) {
  const Model& model = decision.model;
  const Planes& state = decision.state;
  const SpanNodes nodes(span, model.nodes());
  const bool reinfection = has_reinfection(model);
  const Snapshot* snapshot = model.snapshot_at(decision.step);
  std::span<const Link> links;
  if (snapshot != nullptr) links = snapshot->links;
  auto link = std::ranges::lower_bound(links, nodes.first, {}, &Link::target);
  for (auto node = static_cast<Node>(nodes.first); node < nodes.last; ++node) {
    Bits threatened = all_if(false);
    for (; link != links.end() && link->target == node; ++link) {
      if (link->weight > 0) threatened = any(threatened, state.infected[link->source]);
    }
    if (!reinfection) threatened = without(threatened, state.infected[node]);
    if (!state.exposed.empty()) threatened = without(threatened, state.exposed[node]);
    if (!state.immune.empty()) threatened = without(threatened, state.immune[node]);
    threatened.write(decision.doses[node]);
    if (self_loop_of(model, snapshot, node) > 0) {
      any(decision.doses[node], state.infected[node]).write(decision.doses[node]);
    }
  }
}

/// A whole number for each lane, as binary digits.
struct LaneNumbers {
  BitRow digits[most_index_digits];
  std::size_t width = 0;
  /// No lane's number exceeds it.
  std::uint32_t largest = 0;

  HWY_INLINE Bits at_least(std::uint32_t bound) const {
    Bits is_ahead = all_if(bound <= largest);
    if (bound == 0 || bound > largest) return is_ahead;
    for (std::size_t digit = 0; digit < width; ++digit) {
      is_ahead = majority(is_ahead, digits[digit], all_if((bound >> digit & 1) == 0));
    }
    return is_ahead;
  }
  HWY_INLINE Bits within(const Band& band) const {
    return without(at_least(band.first), at_least(band.end));
  }
};

/// Puts some lanes of one node to the rule itself.
HWY_NOINLINE inline void decide_each(const Decision& decision, const IndexPlan& plan,
                                     const IndexTarget& target, Node node, const BitRow& lanes) {
  const Model& model = decision.model;
  const Plane& infected = decision.state.infected;
  const Snapshot* snapshot = model.snapshot_at(decision.step);
  const Exposure own =
      exposure_of(self_loop_of(model, snapshot, node), plan.rule.control.beta_of(node));
  const Exposure* exposures =
      target.degree > 0 ? &plan.snapshots[index_of(*snapshot, model)].exposures[target.links]
                        : nullptr;
  for_each_lane(lanes, [&](std::size_t lane) {
    const bool is_infected = infected[node].test(lane);
    Exposure exposure = is_infected ? own : Exposure{};
    for (std::size_t link = 0; link < target.degree && (model.reinfection || !is_infected);
         ++link) {
      const Node source = snapshot->links[target.links + link].source;
      exposure += exposures[link].times(infected[source].test(lane) ? 1 : 0);
    }
    if (plan.rule.vaccinates(decision.step, node, exposure)) decision.doses[node].set(lane);
  });
}

inline void index(const Decision& decision, const IndexPlan& plan, std::size_t span) {
  const Model& model = decision.model;
  const SpanNodes nodes(span, model.nodes());
  const Snapshot* snapshot = model.snapshot_at(decision.step);
  const IndexSnapshot no_contacts;
  const IndexSnapshot& links =
      snapshot != nullptr ? plan.snapshots[index_of(*snapshot, model)] : no_contacts;
  const IndexTarget no_links;
  auto next = std::ranges::lower_bound(links.targets, nodes.first, {}, &IndexTarget::node);
  LaneNumbers sum;
  LaneNumbers nothing;
  const LaneNumbers& sum_if_infected = model.reinfection ? sum : nothing;
  for (auto node = static_cast<Node>(nodes.first); node < nodes.last; ++node) {
    const IndexTarget& target =
        next != links.targets.end() && next->node == node ? *next++ : no_links;
    sum.largest = target.largest_sum;
    sum.width = static_cast<std::size_t>(std::bit_width(sum.largest));
    if (sum.width > 0) {
      const std::uint32_t* adder_tree = &links.adder_trees[target.adder_tree];
      with_width(adder_tree, [&](auto width) HWY_ATTR {
        sum_sources(width, adder_tree, decision.state.infected.data(), sum.width,
                    [&](std::size_t digit, std::size_t vector, Vector bits)
                        HWY_ATTR { store(bits, sum.digits[digit], vector); });
      });
    }
    const auto& [healthy, sick] = plan.bands[decision.step][node];
    const BitRow& infected = decision.state.infected[node];
    BitRow& doses = decision.doses[node];
    choose(infected, sum_if_infected.within(sick.certain), sum.within(healthy.certain))
        .write(doses);
    if (sick.possible == sick.certain && healthy.possible == healthy.certain) continue;
    BitRow doubtful;
    without(choose(infected, sum_if_infected.within(sick.possible), sum.within(healthy.possible)),
            doses)
        .write(doubtful);
    if (!is_empty(doubtful)) decide_each(decision, plan, target, node, doubtful);
  }
}

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
