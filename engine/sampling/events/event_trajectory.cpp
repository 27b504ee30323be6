#include "sampling/events/event_trajectory.hpp"

#include <algorithm>

#include "base/large_buffer.hpp"
#include "sampling/events/plan_draws.hpp"

namespace transnn::sampling {
namespace {

constexpr std::size_t most_waiting = 64;

}  // namespace

EventTrajectory::EventTrajectory(const EventPlan& plan, std::uint64_t seed, std::size_t reach)
    : plan_(&plan),
      seed_key_(step_key(seed, Purpose::events, 0, 0).state),
      fresh_{.state = plan.compartments.first_state},
      queue_(2 * reach),
      covering_(plan.measures) {
  files::reserve_large(stays_, plan.model.nodes());
  stays_.resize(plan.model.nodes(), fresh_);
  scales_.fill({1, failure_scale(1)});
}

void EventTrajectory::reset() {
  // A node with an event ahead of it, or with a period in S, may be touched without a change.
  if (!queue_.empty() || plan_->states[fresh_.state].has_period()) {
    while (!queue_.empty()) queue_.take(queue_.earliest(), [](const Event&) {});
    std::ranges::fill(stays_, fresh_);
  } else {
    for (const Change& change : changes()) stays_[change.node] = fresh_;
    for (const Node node : held_) stays_[node] = fresh_;
  }
  held_.clear();
  queue_.rewind();
  change_count_ = held_changes_ = waiting_ = 0;
  soonest_ = never;
}

void EventTrajectory::start(std::uint64_t number, bool with_infectors, Node only_case,
                            std::uint32_t horizon) {
  reset();
  horizon_ = std::min(horizon, plan_->steps);
  number_ = number;
  key_ = subkey(seed_key_, number);
  has_infectors_ = with_infectors;
  if (with_infectors) claims_.resize(stays_.size());
  if (has_measures()) covering_.start(key_of(Stream::measures));
  const auto add = [&](Node node) { enter(node, plan_->first_cases, 0, Cause::first_case); };
  if (only_case != nobody) {
    add(only_case);
  } else {
    draw_first_cases(
        *plan_, key_of(Stream::cases), [&](Node node) { return stays_[node].was_case; }, add);
  }
  if (plan_->immune_chances) {
    draw_nodes(*plan_->immune_chances, key_of(Stream::immune), [&](Node node) {
      if (!stays_[node].was_case) enter(node, plan_->first_immune, 0, Cause::immune_start);
    });
  }
  if (plan_->outside.contacts) {
    plan_->outside.contacts->for_each_strand(
        0, [&](std::uint32_t strand) { draw_contacts(spreader(nobody), strand, 0); });
  }
  const State first = plan_->compartments.first_state;
  const bool is_watched = has_measures() && plan_->measures.watch(first);
  if (!is_watched && !plan_->states[first].has_period()) return;
  events_ += stays_.size();
  for (Node node = 0; node < stays_.size(); ++node) {
    if (stays_[node].entries > 0) continue;
    const std::uint64_t key = subkey(key_, node, 0);
    if (plan_->states[first].has_period()) begin_stay(node, key, Draws(key));
    if (is_watched) covering_.note({0, node, nobody, first, first, Cause::period, false});
  }
}

EventTrajectory::Spreader EventTrajectory::spreader(Node node) const {
  static constexpr Stay always;
  if (node == nobody) return {plan_->outside, nobody, always, 1, key_of(Stream::outside)};
  const Stay& stay = stays_[node];
  return {plan_->links, node, stay, plan_->states[stay.state].infectivity,
          subkey(key_, node, stay.entries)};
}

[[gnu::always_inline]] inline void EventTrajectory::enter(Node node,
                                                          std::span<const Branch> branches,
                                                          std::uint32_t step, Cause cause) {
  Stay& stay = stays_[node];
  const std::uint64_t key = subkey(key_, node, ++stay.entries);
  Draws draws(key);
  const State state = draw_branch(branches, draws);
  const bool is_case = cause == Cause::infection || cause == Cause::first_case;
  if (change_count_ == changes_.size()) changes_.resize(2 * change_count_ + 16);
  changes_[change_count_++] = {
      step, node, nobody, stay.state, state, cause, is_case && !stay.was_case};
  stay.was_case = stay.was_case || is_case;
  stay.previous = std::exchange(stay.state, state);
  stay.since = step;
  // No contact of the step before is left, so a measure that this change triggers can be known.
  if (cause == Cause::period && plan_->measures.silence && step < plan_->steps) {
    covering_.note_up_to(step, changes());
  }
  begin_stay(node, key, draws);
}

[[gnu::always_inline]] inline void EventTrajectory::begin_stay(Node node, std::uint64_t key,
                                                               Draws draws) {
  Stay& stay = stays_[node];
  const StatePlan& state = plan_->states[stay.state];
  stay.until = draw_period_end(*plan_, state, node, stay.since, draws, events_);
  open_stay(node, state);
  if (state.infectivity == 0) return;
  const Spreader spreader = {plan_->links, node, stay, state.infectivity, key};
  plan_->links.contacts->for_each_strand(
      node, [&](std::uint32_t strand) { draw_contacts(spreader, strand, spreader.stay.since); });
}

// The candidates depend on the key and the chance alone, and their thinning has words of its own.
// So neither the other nodes nor a measure that lowers a factor can shift the stream.
void EventTrajectory::draw_contacts(const Spreader& spreader, std::uint32_t strand_place,
                                    std::uint32_t from) {
  if (from == horizon_) return;
  const Route& route = spreader.route;
  const ContactPlan& contacts = *route.contacts;
  const Strand strand = contacts.strand(strand_place);
  const std::uint32_t to = std::min(spreader.stay.until, horizon_);
  if (plan_->measures.silence && spreader.node != nobody &&
      covering_.is_silenced(spreader.node, from, to)) {
    return;
  }
  const std::uint64_t key = subkey(spreader.key, strand_place, from - spreader.stay.since);
  Draws draws(key);
  // A long stay draws its contacts in portions, which keeps the queue as small as the network.
  const std::int64_t portion = strand.portion();
  const bool is_thinned = !strand.is_even || route.step_factors.varies() || plan_->has_late_factors;
  if (waiting_ > most_waiting) schedule_waiting();
  if (const std::size_t room = most_waiting + 2 * static_cast<std::size_t>(portion) + 1;
      drawn_.size() < room) {
    drawn_.resize(room);
  }
  const std::uint32_t now = from;
  std::int64_t allowance = portion;
  while (from < to && allowance > 0) {
    const auto [end, ceiling] = route.step_factors.phase_at(from);
    const double chance =
        std::min(1.0, strand.ceiling * ceiling * spreader.infectivity * route.most_factor);
    auto& [known, scale] = scales_[spreader.stay.state];
    if (chance != known) scale = failure_scale(known = chance);
    Candidate* const first = drawn_.data() + waiting_;
    Candidate* last = first;
    std::uint32_t soonest = soonest_;
    const auto keep = [&, stays = stays_.data(), source = spreader.node](
                          std::uint32_t step, std::uint32_t contact, Node target, bool counts) {
      const std::uint32_t is_kept = (counts ? 1U : 0U) & (stays[target].is_open(step) ? 1U : 0U);
      *last = {step, contact, target, source};
      last += is_kept;
      soonest = std::min(soonest, step | (is_kept - 1));
    };
    from = contacts.draw(strand, from, std::min(to, end), scale, draws, allowance, keep);
    if (is_thinned) {
      thin(spreader, strand, {first, last}, chance, key);
    } else {
      waiting_ += static_cast<std::size_t>(last - first);
      soonest_ = soonest;
    }
  }
  candidates_ += static_cast<std::uint64_t>(portion - allowance);
  if (from < to && (from = next_opening(contacts, strand, now, from)) < to) {
    queue_.push(2 * from - 1, {0, spreader.node, strand_place, spreader.stay.entries, 0});
  }
}

[[gnu::always_inline]] inline void EventTrajectory::schedule(std::uint32_t step,
                                                             const Event& contact) {
  Stay& target = stays_[contact.node];
  if (!target.is_open(step)) return;
  if (plan_->is_caught_once) target.open_steps = step + (has_infectors_ ? 1 : 0);
  queue_.push(2 * step, contact);
  plan_->links.contacts->prefetch(contact.node, step + 1);
}

void EventTrajectory::schedule_waiting() {
  for (const Candidate& sure : std::span(drawn_.data(), std::exchange(waiting_, 0))) {
    schedule(sure.step, {0, sure.target, sure.source, 0, sure.contact});
  }
  soonest_ = never;
}

void EventTrajectory::thin(const Spreader& spreader, const Strand& strand,
                           std::span<const Candidate> candidates, double chance,
                           std::uint64_t key) {
  const Route& route = spreader.route;
  for (const auto [step, contact, target, source] : candidates) {
    const double early = route.contacts->weight(strand, contact) * route.step_factors.at(step) *
                         spreader.infectivity;
    const double level = open_fraction(subkey(key, step - spreader.stay.since, contact)) * chance;
    if (!(level < early * route.most_factor)) continue;
    schedule(step, {level / early, target, source, spreader.stay.entries, contact});
  }
}

// The answer names a stream, so it must not depend on the order of the moves into `now`. A partner
// that has made its move is judged by the state that it left.
std::uint32_t EventTrajectory::next_opening(const ContactPlan& contacts, const Strand& strand,
                                            std::uint32_t now, std::uint32_t from) const {
  std::uint32_t next = never;
  for (std::uint32_t place = 0; place < strand.size && next > from; ++place) {
    const Stay& partner = stays_[contacts.partner(strand.first + place)];
    if (now > 0 && partner.since == now && plan_->states[partner.previous].is_ever_open)
      return from;
    const std::uint32_t step = std::max(from, partner.opening);
    if (partner.is_open(step)) next = std::min(next, step);
  }
  return next;
}

double EventTrajectory::late_factor(const Event& event, std::uint32_t step) const {
  const std::size_t layer =
      event.source == nobody ? 0 : plan_->links.contacts->layer(event.contact);
  return state_at(event.node, step).susceptibility *
         covering_.factor(event.source, event.node, layer, step);
}

bool EventTrajectory::passes_late_factors(const Event& event, std::uint32_t step) {
  if (event.source != nobody) {
    const Stay& source = stays_[event.source];
    if (source.entries - (source.since > step ? 1 : 0) != event.entries) return false;
  }
  covering_.advance_to(step, changes());
  return event.need < late_factor(event, step);
}

// A step's contacts come before its periods' ends, so a node that has already moved was caught.
[[gnu::always_inline]] inline void EventTrajectory::meet(const Event& event, std::uint32_t step) {
  Stay& stay = stays_[event.node];
  if (stay.since > step) return has_infectors_ ? contest(event, step) : void();
  const StatePlan& state = plan_->states[stay.state];
  const bool is_reinfected = state.is_reinfected && stay.until == step + 1;
  if (state.caught.empty() && !is_reinfected) return;
  if (plan_->has_late_factors && !passes_late_factors(event, step)) return;
  if (is_reinfected) {
    stay.since = step + 1;
    stay.previous = stay.state;
    const std::uint64_t key = subkey(key_, event.node, ++stay.entries);
    return begin_stay(event.node, key, Draws(key));
  }
  enter(event.node, state.caught, step + 1, Cause::infection);
  if (!has_infectors_) return;
  claims_[event.node] = {event, change_count_ - 1};
  changes_[change_count_ - 1].infector = event.source;
}

[[gnu::always_inline]] inline void EventTrajectory::move_on(const Event& event,
                                                            std::uint32_t step) {
  if (event.node != nobody) {
    const Stay& stay = stays_[event.node];
    if (stay.entries != event.entries) return;
    if (stay.until == step) {
      return enter(event.node, plan_->states[stay.state].next, step, Cause::period);
    }
  }
  draw_contacts(spreader(event.node), event.source, step);
}

// The infector is the first to fire, as in `draw_infector`. Here the contacts that succeed are
// known, so only those compete, and as a rule there is one.
void EventTrajectory::contest(const Event& event, std::uint32_t step) {
  if (state_at(event.node, step).caught.empty()) return;
  if (plan_->has_late_factors && !passes_late_factors(event, step)) return;
  Claim& claim = claims_[event.node];
  if (firing_time(event, step) > firing_time(claim.event, step)) return;
  claim.event = event;
  changes_[claim.change].infector = event.source;
}

// An exponential time at the contact's hazard, given that it is below 1. Certain contacts come
// before all others, in a random order.
double EventTrajectory::firing_time(const Event& event, std::uint32_t step) const {
  const bool is_link = event.source != nobody;
  const Route& route = is_link ? plan_->links : plan_->outside;
  const Strand& strand = route.contacts->strand_of(is_link ? event.source : 0, event.contact);
  const double chance =
      route.contacts->weight(strand, event.contact) * route.step_factors.at(step) *
      (is_link ? state_at(event.source, step).infectivity : 1) * late_factor(event, step);
  const std::uint64_t key = subkey(key_of(Stream::infectors), step);
  const double uniform = open_fraction(subkey(key, event.source, event.contact));
  return chance >= 1 ? -uniform : std::log1p(-uniform * chance) / std::log1p(-chance);
}

bool EventTrajectory::advance(std::size_t step, std::uint64_t work_limit) {
  for (;;) {
    std::uint32_t time = queue_.earliest();
    if (2 * std::uint64_t{soonest_} <= time) {
      schedule_waiting();
      time = queue_.earliest();
    }
    if (time >= 2 * step) return true;
    if (work() > work_limit) return false;
    queue_.take(time, [&](const Event& event) {
      ++events_;
      if (time % 2 == 0) {
        meet(event, time / 2);
      } else {
        move_on(event, time / 2 + 1);
      }
    });
  }
}

History EventTrajectory::history() {
  if (has_measures()) covering_.advance_to(plan_->steps - 1, changes());
  History history = history_of(*plan_, number_, changes());
  history.covers = covering_.covers();
  return history;
}

}  // namespace transnn::sampling
