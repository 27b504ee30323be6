// A trajectory that is drawn only up to a horizon has no event left there. Its states, the steps at
// which they began, and its covering are then all that its future depends on. So it can go on from
// those alone, and with any draws.
#include <algorithm>

#include "sampling/events/event_trajectory.hpp"
#include "sampling/events/plan_draws.hpp"

namespace transnn::sampling {
namespace {

/// The end of a period of listed lengths that began at `since` and has lasted to `now`.
std::uint32_t draw_rest_of_period(const StatePlan& state, std::uint32_t since, std::uint32_t now,
                                  Draws& draws) {
  const std::vector<double>& lasting = state.lasting;
  const std::size_t age = std::min<std::size_t>(now - since, lasting.size() - 1);
  const double level = draws.uniform() * lasting[age];
  const auto end = std::upper_bound(lasting.begin() + static_cast<std::ptrdiff_t>(age),
                                    lasting.end(), level, std::greater{});
  return end == lasting.end() ? never : since + static_cast<std::uint32_t>(end - lasting.begin());
}

}  // namespace

void EventTrajectory::hold(std::uint32_t step) {
  const auto add = [this](Node node) {
    if (!std::exchange(stays_[node].is_held, true)) held_.push_back(node);
  };
  for (const Change& change : changes().subspan(std::exchange(held_changes_, change_count_))) {
    add(change.node);
  }
  if (plan_->states[fresh_.state].has_period()) {
    for (Node node = 0; held_.size() < stays_.size(); ++node) add(node);
  }
  if (has_measures()) covering_.advance_to(step, changes());
}

void EventTrajectory::pause(std::uint32_t step, Paused& paused) {
  hold(step);
  paused.nodes.resize(held_.size());
  std::ranges::transform(held_, paused.nodes.begin(), [stays = stays_.data()](Node node) {
    return Paused::Held{node, stays[node].since, stays[node].state, stays[node].was_case};
  });
  if (has_measures()) paused.covering.assign(1, covering_);
}

void EventTrajectory::restore(const Paused& paused) {
  reset();
  has_infectors_ = false;
  held_.resize(paused.nodes.size());
  std::ranges::transform(paused.nodes, held_.begin(), [stays = stays_.data()](Paused::Held held) {
    stays[held.node] = {
        .since = held.since, .state = held.state, .was_case = held.was_case, .is_held = true};
    return held.node;
  });
  if (!has_measures()) return;
  covering_ = paused.covering.front();
  covering_.forget_changes();
}

void EventTrajectory::take_past_of(const EventTrajectory& other) {
  start(other.number_, other.has_infectors_, nobody, 0);
  changes_.assign(other.changes().begin(), other.changes().end());
  change_count_ = changes_.size();
  for (const Change& change : changes_) stays_[change.node] = other.stays_[change.node];
  for (const Change& change : changes_) stays_[change.node].is_held = false;
}

// Every node's opening is settled before any contact is drawn, so their order changes no draw.
void EventTrajectory::resume(std::uint64_t key, std::uint32_t from, std::uint32_t horizon) {
  hold(from);
  queue_.rewind();
  key_ = subkey(seed_key_, key);
  horizon_ = horizon;
  spreading_.clear();
  for (const Node node : held_) {
    Stay& stay = stays_[node];
    const StatePlan& state = plan_->states[stay.state];
    stay.entries = 0;
    stay.previous = stay.state;
    stay.until = never;
    if (state.has_period()) {
      Draws draws(subkey(key_, node, 0));
      stay.until = state.lasting.empty()
                       ? draw_period_end(*plan_, state, node, stay.since = from, draws, events_)
                       : draw_rest_of_period(state, stay.since, from, draws);
      ++events_;
    }
    open_stay(node, state);
    if (state.infectivity > 0) spreading_.push_back(node);
  }
  if (plan_->outside.contacts) spreading_.push_back(nobody);
  for (const Node node : spreading_) {
    const Spreader own = spreader(node);
    own.route.contacts->for_each_strand(
        node == nobody ? 0 : node, [&](std::uint32_t strand) { draw_contacts(own, strand, from); });
  }
}

}  // namespace transnn::sampling
