// The draws of a start, a branch and a period, for all that follows a model by its `EventPlan`.
#pragma once

#include "sampling/events/event_plan.hpp"
#include "sampling/events/event_queue.hpp"
#include "sampling/infector.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {

inline State draw_branch(std::span<const Branch> branches, Draws& draws) {
  if (branches.size() == 1) return branches.front().state;
  double left = draws.uniform();
  std::size_t place = 0;
  for (const Branch& branch : branches.first(branches.size() - 1)) {
    place += (left -= branch.chance) >= 0 ? 1U : 0U;
  }
  return branches[place].state;
}

/// The first step in the next state, or `never` if that is past step T. It adds to `work`.
[[gnu::always_inline]] inline std::uint32_t draw_period_end(const EventPlan& plan,
                                                            const StatePlan& state, Node node,
                                                            std::uint32_t since, Draws& draws,
                                                            std::uint64_t& work) {
  std::uint64_t last = since;
  if (!state.scales.empty()) {
    const double scale = state.scales[state.scales.size() > 1 ? node : 0];
    last += draws.failures(scale);
    // Where the chance varies, the steps that its largest gives are thinned.
    while (!state.most_leaving.empty() && last < plan.steps) {
      const double self_loop = self_loop_of(plan.model, plan.model.snapshot_at(last), node);
      ++work;
      if (draws.uniform() * state.most_leaving[node] < 1 - self_loop) break;
      last += 1 + draws.failures(scale);
    }
  } else if (!state.lengths.empty()) {
    const std::size_t place = AliasPicker(state.lengths)(draws.word());
    last = place + 1 < state.lengths.size() ? last + place : never;
  } else {
    return never;
  }
  return last < plan.steps ? static_cast<std::uint32_t>(last + 1) : never;
}

/// Calls `visit(node)` for each node with its chance.
void draw_nodes(const ContactPlan& chances, std::uint64_t all_key, auto visit) {
  chances.for_each_strand(0, [&](std::uint32_t place) {
    const Strand& strand = chances.strand(place);
    const std::uint64_t key = subkey(all_key, place);
    Draws draws(key);
    std::int64_t allowance = never;
    chances.draw(strand, 0, 1, failure_scale(strand.ceiling), draws, allowance,
                 [&](std::uint32_t, std::uint32_t contact, Node node, bool) {
                   const double level = open_fraction(subkey(key, node)) * strand.ceiling;
                   if (strand.is_even || level < chances.weight(strand, contact)) visit(node);
                 });
  });
}

/// Calls `add(node)` for each first case. `was_added(node)` tells whether it has done so.
void draw_first_cases(const EventPlan& plan, std::uint64_t key, auto was_added, auto add) {
  if (plan.case_chances) return draw_nodes(*plan.case_chances, key, add);
  // Floyd's sampling: each round draws a place up to `last`, and takes `last` if that one is taken.
  const std::vector<Node>& nodes = plan.candidates;
  Draws draws(key);
  for (std::size_t last = nodes.size() - plan.model.initial.count.value_or(0); last < nodes.size();
       ++last) {
    const Node node = nodes[place_among(last + 1, draws.word())];
    add(was_added(node) ? nodes[last] : node);
  }
}

}  // namespace transnn::sampling
