#include "sampling/events/event_trajectory.hpp"

#include <algorithm>

#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

inline State draw_branch(std::span<const Branch> branches, Draws& draws) {
  if (branches.size() == 1) return branches.front().state;
  double left = draws.uniform();
  std::size_t place = 0;
  for (const Branch& branch : branches.first(branches.size() - 1)) {
    place += (left -= branch.chance) >= 0 ? 1U : 0U;
  }
  return branches[place].state;
}

}  // namespace

EventTrajectory::EventTrajectory(const EventPlan& plan, std::uint64_t seed, std::size_t reach)
    : plan_(&plan),
      seed_(seed),
      seed_key_(step_key(seed, Purpose::events, 0, 0).state),
      stays_(plan.model.nodes(), {.state = plan.compartments.first_state}),
      openings_(plan.model.nodes()),
      queue_(2 * reach),
      covering_(plan.measures) {
  scales_.fill({1, failure_scale(1)});
}

void EventTrajectory::reset() {
  const Stay fresh = {.state = plan_->compartments.first_state};
  // A node with an event ahead of it, or with a period in S, may be touched without a change.
  if (!queue_.empty() || plan_->states[fresh.state].has_period()) {
    while (!queue_.empty()) queue_.take(queue_.earliest(), [](const Event&) {});
    std::ranges::fill(stays_, fresh);
    std::ranges::fill(openings_, Opening{});
  } else {
    for (const Change& change : changes()) {
      stays_[change.node] = fresh;
      openings_[change.node] = {};
    }
  }
  queue_.rewind();
  change_count_ = 0;
}

void EventTrajectory::draw_nodes(const ContactPlan& chances, Stream stream, auto visit) {
  chances.for_each_strand(0, [&](std::uint32_t place) {
    const Strand& strand = chances.strand(place);
    const std::uint64_t key = subkey(key_of(stream), place);
    Draws draws(key);
    std::int64_t allowance = never;
    chances.draw(strand, 0, 1, failure_scale(strand.ceiling), draws, allowance,
                 [&](std::uint32_t, std::uint32_t contact, Node node, bool) {
                   const double level = open_fraction(subkey(key, node)) * strand.ceiling;
                   if (strand.is_even || level < chances.weight(strand, contact)) visit(node);
                 });
  });
}

void EventTrajectory::draw_first_cases() {
  const auto add = [&](Node node) { enter(node, plan_->first_cases, 0, Cause::first_case); };
  if (plan_->case_chances) return draw_nodes(*plan_->case_chances, Stream::cases, add);
  // Floyd's sampling: each round draws a place up to `last`, and takes `last` if that one is taken.
  const std::vector<Node>& nodes = plan_->candidates;
  Draws draws(key_of(Stream::cases));
  for (std::size_t last = nodes.size() - plan_->model.initial.count.value_or(0);
       last < nodes.size(); ++last) {
    const Node node = nodes[place_among(last + 1, draws.word())];
    add(stays_[node].was_case ? nodes[last] : node);
  }
}

void EventTrajectory::start(std::uint64_t number, bool with_infectors) {
  reset();
  number_ = number;
  key_ = subkey(seed_key_, number);
  infectors_.reset();
  if (with_infectors) infectors_.emplace(seed_, number);
  draw_first_cases();
  if (plan_->immune_chances) {
    draw_nodes(*plan_->immune_chances, Stream::immune, [&](Node node) {
      if (!stays_[node].was_case) enter(node, plan_->first_immune, 0, Cause::immune_start);
    });
  }
  if (plan_->outside.contacts) {
    plan_->outside.contacts->for_each_strand(
        0, [&](std::uint32_t strand) { draw_contacts(spreader(nobody), strand, 0); });
  }
  const State first = plan_->compartments.first_state;
  bool is_watched = false;
  if (!plan_->measures.each.empty() && plan_->steps > 0) {
    covering_.start(key_of(Stream::measures));
    is_watched = plan_->measures.watch(first);
  }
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
  if (node == nobody) return {plan_->outside, nobody, {}, 1, key_of(Stream::outside)};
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
  begin_stay(node, key, draws);
}

[[gnu::always_inline]] inline std::uint32_t EventTrajectory::draw_period_end(const StatePlan& state,
                                                                             Node node,
                                                                             std::uint32_t since,
                                                                             Draws& draws) {
  std::uint64_t last = since;
  if (!state.scales.empty()) {
    const double scale = state.scales[state.scales.size() > 1 ? node : 0];
    last += draws.failures(scale);
    // Where the chance varies, the steps that its largest gives are thinned.
    while (!state.most_leaving.empty() && last < plan_->steps) {
      const double self_loop = self_loop_of(plan_->model, plan_->model.snapshot_at(last), node);
      ++events_;
      if (draws.uniform() * state.most_leaving[node] < 1 - self_loop) break;
      last += 1 + draws.failures(scale);
    }
  } else if (!state.lengths.empty()) {
    const std::size_t place = AliasPicker(state.lengths)(draws.word());
    last = place + 1 < state.lengths.size() ? last + place : never;
  } else {
    return never;
  }
  return last < plan_->steps ? static_cast<std::uint32_t>(last + 1) : never;
}

[[gnu::always_inline]] inline void EventTrajectory::begin_stay(Node node, std::uint64_t key,
                                                               Draws draws) {
  Stay& stay = stays_[node];
  const StatePlan& state = plan_->states[stay.state];
  stay.until = draw_period_end(state, node, stay.since, draws);
  if (stay.until != never) queue_.push(2 * stay.until - 1, {0, node, 0, stay.entries, 0});
  openings_[node] = {state.caught.empty() ? stay.until - (state.is_reinfected ? 1 : 0) : 0,
                     state.is_ever_open ? never : 0};
  if (state.infectivity == 0) return;
  const Spreader spreader = {plan_->links, node, stay, state.infectivity, key};
  plan_->links.contacts->for_each_strand(
      node, [&](std::uint32_t strand) { draw_contacts(spreader, strand, spreader.stay.since); });
}

// The candidates depend on the key and the chance alone, and their thinning has words of its own.
// So neither the other nodes nor a measure that lowers a factor can shift the stream.
void EventTrajectory::draw_contacts(const Spreader& spreader, std::uint32_t strand_place,
                                    std::uint32_t from) {
  const Route& route = spreader.route;
  const ContactPlan& contacts = *route.contacts;
  const Strand strand = contacts.strand(strand_place);
  const std::uint32_t since = spreader.stay.since;
  const std::uint32_t to = std::min(spreader.stay.until, plan_->steps);
  const std::uint64_t key = subkey(spreader.key, strand_place, from - since);
  Draws draws(key);
  // A long stay draws its contacts in portions, which keeps the queue as small as the network.
  const std::int64_t portion = std::max(strand.size, 16U);
  if (drawn_.size() <= 2 * static_cast<std::size_t>(portion)) {
    drawn_.resize(2 * static_cast<std::size_t>(portion) + 1);
  }
  const bool is_thinned = !strand.is_even || route.step_factors.varies() || plan_->has_late_factors;
  std::int64_t allowance = portion;
  while (from < to && allowance > 0) {
    const auto [end, ceiling] = route.step_factors.phase_at(from);
    const double chance =
        std::min(1.0, strand.ceiling * ceiling * spreader.infectivity * route.most_factor);
    auto& [known, scale] = scales_[spreader.stay.state];
    if (chance != known) scale = failure_scale(known = chance);
    Candidate* last = drawn_.data();
    const auto keep = [&last, openings = openings_.data()](
                          std::uint32_t step, std::uint32_t contact, Node target, bool counts) {
      *last = {step, contact, target};
      last += static_cast<int>(counts) & static_cast<int>(step >= openings[target].first) &
              static_cast<int>(step < openings[target].end);
    };
    from = contacts.draw(strand, from, std::min(to, end), scale, draws, allowance, keep);
    for (const auto [step, contact, target] : std::span(drawn_.data(), last)) {
      Event event = {0, target, spreader.node, spreader.stay.entries, 0};
      if (is_thinned) {
        event.need =
            open_fraction(subkey(key, step - since, contact)) * chance /
            (contacts.weight(strand, contact) * route.step_factors.at(step) * spreader.infectivity);
        event.layer = contacts.layer(contact);
        if (!(event.need < route.most_factor)) continue;
      }
      if (plan_->is_caught_once) {
        if (step >= openings_[target].end) continue;
        openings_[target].end = step;
      }
      queue_.push(2 * step, event);
      __builtin_prefetch(&stays_[target]);
      __builtin_prefetch(&plan_->links.contacts->strand(target));
    }
  }
  candidates_ += static_cast<std::uint64_t>(portion - allowance);
  if (from < to && can_matter(contacts, strand, from)) {
    queue_.push(2 * from - 1, {0, spreader.node, strand_place, spreader.stay.entries, 0});
  }
}

bool EventTrajectory::can_matter(const ContactPlan& contacts, const Strand& strand,
                                 std::uint32_t from) const {
  for (std::uint32_t contact = strand.first; contact < strand.first + strand.size; ++contact) {
    if (openings_[contacts.partner(contact)].end > from) return true;
  }
  return false;
}

double EventTrajectory::late_factor(Node source, Node target, std::size_t layer,
                                    std::uint32_t step) const {
  return plan_->states[stays_[target].state].susceptibility *
         covering_.factor(source, target, layer, step);
}

// A step's contacts come before its periods' ends, so a node that has already moved was caught.
[[gnu::always_inline]] inline void EventTrajectory::meet(const Event& event, std::uint32_t step) {
  Stay& stay = stays_[event.node];
  const StatePlan& state = plan_->states[stay.state];
  const bool is_reinfected = state.is_reinfected && stay.until == step + 1;
  if (stay.since > step || (state.caught.empty() && !is_reinfected)) return;
  if (plan_->has_late_factors) {
    if (event.source != nobody) {
      const Stay& source = stays_[event.source];
      if (source.entries - (source.since > step ? 1 : 0) != event.entries) return;
    }
    covering_.advance_to(step, changes());
    if (!(event.need < late_factor(event.source, event.node, event.layer, step))) return;
  }
  if (is_reinfected) {
    stay.since = step + 1;
    stay.previous = stay.state;
    const std::uint64_t key = subkey(key_, event.node, ++stay.entries);
    return begin_stay(event.node, key, Draws(key));
  }
  const Node infector = infectors_ ? find_infector(event.node, step) : nobody;
  enter(event.node, state.caught, step + 1, Cause::infection);
  changes_[change_count_ - 1].infector = infector;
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

Node EventTrajectory::find_infector(Node node, std::uint32_t step) {
  const Model& model = plan_->model;
  suspects_.clear();
  const auto suspect = [&](Node source, double chance, std::size_t layer) {
    chance *= late_factor(source, node, layer, step);
    if (chance > 0) suspects_.push_back({source, std::min(1.0, chance)});
  };
  if (const Snapshot* snapshot = model.snapshot_at(step)) {
    const std::vector<Link>& links = snapshot->links;
    const double step_factor = plan_->links.step_factors.at(step);
    for (auto link = std::ranges::lower_bound(links, node, {}, &Link::target);
         link != links.end() && link->target == node; ++link) {
      const Stay& source = stays_[link->source];
      const double infectivity =
          plan_->states[source.since > step ? source.previous : source.state].infectivity;
      if (infectivity == 0) continue;
      const auto place = static_cast<std::size_t>(link - links.begin());
      suspect(link->source, link->weight * step_factor * infectivity,
              snapshot->layers.empty() ? 0 : snapshot->layers[place]);
    }
  }
  if (!model.importation.empty()) suspect(nobody, model.importation[node], 0);
  if (suspects_.empty() || !infectors_) return nobody;
  return draw_infector(suspects_, infectors_->word(step + 1, node));
}

bool EventTrajectory::advance(std::size_t step, std::uint64_t work_limit) {
  for (std::uint32_t time = 0; (time = queue_.earliest()) < 2 * step;) {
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
  return true;
}

History EventTrajectory::history() {
  const Compartments& compartments = plan_->compartments;
  if (!plan_->measures.each.empty() && plan_->steps > 0) {
    covering_.advance_to(plan_->steps - 1, changes());
  }
  History history = {.trajectory = number_, .changes = changes(), .covers = covering_.covers()};
  std::uint32_t infected = 0;
  std::uint32_t step = 0;
  std::int64_t cases =
      compartments.is_case(compartments.first_state) * static_cast<std::int64_t>(stays_.size());
  // The number infected counts for the steps before the next change.
  const auto hold_until = [&](std::uint32_t next) {
    const bool is_peak = (static_cast<int>(next != step) & (infected > history.peak)) != 0;
    history.peak = is_peak ? infected : history.peak;
    history.peak_step = is_peak ? step : history.peak_step;
    history.infections += std::uint64_t{infected} * (next - step);
    step = next;
  };
  for (const Change& change : history.changes) {
    hold_until(change.step);
    infected += static_cast<std::uint32_t>(compartments.rise(change));
    cases += compartments.is_case(change.to) - compartments.is_case(change.from);
    history.final_size += change.is_first_infection ? 1U : 0U;
    history.first_cases += change.cause == Cause::first_case ? 1U : 0U;
    history.has_spread |= change.cause == Cause::infection;
  }
  hold_until(plan_->steps + 1);
  history.infections -= infected;
  history.is_running = cases > 0;
  return history;
}

}  // namespace transnn::sampling
