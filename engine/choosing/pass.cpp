#include "choosing/pass.hpp"

namespace transnn::choosing {
namespace {

// Past either, an epidemic is not followed further. Any part of its infections gives a floor.
constexpr std::uint64_t most_queued = 1 << 24;
constexpr std::size_t most_arrivals = 1 << 23;

// The streams of an epidemic that are no node's course.
enum PassStream : std::uint32_t { first_stream, resistant_stream, outside_stream, cover_stream };

}  // namespace

Pass::Pass(const EventPlan& plan, const Measure& vaccine, const Monitor& monitor)
    : sums{std::vector<std::uint64_t>(plan.model.nodes())},
      plan_(&plan),
      efficacy_(1 - vaccine.susceptibility),
      coverage_(vaccine.coverage),
      by_size_(row_of(plan.model.process).immunity),
      by_age_(!has_feature(plan.model, Feature::repeated_infection) && is_timeless(plan.model)),
      pacer_(monitor),
      successes_(plan),
      seen_(plan.model.nodes()),
      queue_(plan.steps) {}

inline Pass::Seen& Pass::seen(Node node) {
  Seen& own = seen_[node];
  if (own.epidemic != epidemic_) own = {epidemic_};
  return own;
}

inline bool Pass::is_news(const Seen& own, std::uint32_t step, float distance) const {
  return distance < 1 && (step >= own.opens || distance < arrivals_[own.last].distance);
}

inline void Pass::queue(std::uint32_t step, Node target, std::uint32_t source, std::uint64_t word) {
  const bool is_blockable =
      open_fraction(word) < efficacy_ &&
      (coverage_ >= 1 || open_fraction(subkey(key_, never - 1, target)) < coverage_);
  if (by_age_) {
    const float distance =
        (source == nobody ? 0 : arrivals_[source].distance) + (is_blockable ? lengths_[target] : 0);
    Seen& own = seen(target);
    if (!is_news(own, step + 1, distance)) return;
    if (step > own.queued_step && distance >= own.queued_distance) return;
    own.queued_step = step;
    own.queued_distance = distance;
  }
  ++queued_;
  queue_.push(step, {target, source, is_blockable});
}

void Pass::spread(std::uint32_t arrival, std::span<const Branch> branches) {
  const Node node = arrivals_[arrival].node;
  const std::uint32_t shift = by_age_ ? arrivals_[arrival].step : 0;
  const std::uint32_t first = arrivals_[arrival].step - shift;
  const std::uint32_t end = plan_->steps - shift;
  const bool goes_on = queued_ < most_queued && arrivals_.size() < most_arrivals;
  Seen& own = seen_[node];
  own.opens = never;
  const auto stay = [&](State place, std::uint32_t since, std::uint32_t until, std::uint64_t key) {
    const sampling::StatePlan& state = plan_->states[place];
    if (state.infectivity > 0) {
      own.spreads_until = std::min(until, end);
      successes_.draw(Successes::Way::outward, node, since, goes_on ? own.spreads_until : since,
                      state.infectivity, key, work_,
                      [&](std::uint32_t step, Node target, std::uint64_t word) {
                        queue(step + shift, target, by_age_ ? arrival : node, word);
                      });
    } else if (!state.caught.empty()) {
      const bool at_once = !by_size_ && plan_->states[branches.front().state].is_reinfected;
      own.opens = since + shift + (at_once ? 0 : 1);
    }
    return own.opens == never && until <= end;
  };
  walk_course(*plan_, node, branches, first, subkey(key_, first, node), work_, stay);
}

// Without ages, an arrival during an infection takes over what is left of it.
void Pass::settle(std::uint32_t arrival, std::span<const Branch> branches) {
  Arrival& next = arrivals_[arrival];
  Seen& own = seen_[next.node];
  const bool takes_over = !by_age_ && next.step < own.spreads_until;
  const std::uint32_t before = std::exchange(own.last, arrival);
  own.arriving = none;
  if (!takes_over) spread(arrival, branches);
  if (!by_size_) {
    next.infections = own.spreads_until - std::min(next.step, own.spreads_until);
    if (takes_over) arrivals_[before].infections -= next.infections;
  } else if (own.nearest == none || next.distance < arrivals_[own.nearest].distance) {
    if (own.nearest != none) arrivals_[own.nearest].infections = 0;
    own.nearest = arrival;
    next.infections = 1;
  }
}

inline void Pass::meet(const Contact& contact, std::uint32_t step) {
  --queued_;
  const auto [target, source, is_blockable] = contact;
  const std::uint32_t parent = by_age_ || source == nobody ? source : seen_[source].last;
  const float distance =
      (parent == none ? 0 : arrivals_[parent].distance) + (is_blockable ? lengths_[target] : 0);
  Seen& own = seen(target);
  if (!is_news(own, step, distance)) return;
  const Arrival arrival{target, step, parent, distance, is_blockable};
  if (own.arriving == none) {
    own.arriving = static_cast<std::uint32_t>(arrivals_.size());
    arrivals_.push_back(arrival);
  } else if (Arrival& rival = arrivals_[own.arriving];
             std::pair(distance, is_blockable) < std::pair(rival.distance, rival.is_blockable)) {
    rival = arrival;
  }
}

void Pass::start() {
  const auto is_taken = [&](Node node) { return seen(node).arriving != none; };
  const auto add = [&](Node node) {
    seen(node).arriving = static_cast<std::uint32_t>(arrivals_.size());
    arrivals_.push_back({node, 0, none, 0, false});
  };
  successes_.start(subkey(key_, never, cover_stream));
  draw_first_cases(*plan_, subkey(key_, never, first_stream), is_taken, add);
  const auto cases = static_cast<std::uint32_t>(arrivals_.size());
  if (plan_->immune_chances) {
    draw_nodes(*plan_->immune_chances, subkey(key_, never, resistant_stream), [&](Node node) {
      if (!is_taken(node)) add(node);
    });
  }
  for (std::uint32_t arrival = 0; arrival < arrivals_.size(); ++arrival) {
    settle(arrival, arrival < cases ? plan_->first_cases : plan_->first_immune);
    if (arrival < cases) continue;
    arrivals_[arrival].infections = 0;
    seen_[arrivals_[arrival].node].nearest = none;
  }
  if (!plan_->outside.contacts) return;
  successes_.draw(Successes::Way::from_outside, 0, 0, plan_->steps, 1,
                  subkey(key_, never, outside_stream), work_,
                  [&](std::uint32_t step, Node target, std::uint64_t word) {
                    queue(step, target, nobody, word);
                  });
}

// An arrival comes after its parent, so one sweep from the last adds up all paths.
void Pass::sweep(std::uint64_t cap) {
  std::uint64_t infections = 0;
  for (Arrival& arrival : arrivals_) {
    arrival.infections = std::min(arrival.infections, cap - infections);
    infections += arrival.infections;
  }
  for (std::size_t place = arrivals_.size(); place-- > 0;) {
    const auto& arrival = arrivals_[place];
    if (arrival.is_blockable) sums.cuts[arrival.node] += arrival.infections;
    if (arrival.parent != none) arrivals_[arrival.parent].infections += arrival.infections;
  }
  sums.infections += infections;
  sums.most_infections = std::max(sums.most_infections, infections);
}

void Pass::add(std::uint64_t key, std::span<const float> lengths, std::uint64_t cap) {
  key_ = key;
  lengths_ = lengths;
  work_ = 4;
  if (++epidemic_ == 0) std::ranges::fill(seen_, Seen{epidemic_++});
  arrivals_.clear();
  queue_.rewind();
  start();
  const std::vector<Branch>& caught = plan_->states[plan_->compartments.first_state].caught;
  for (std::uint32_t step = 0; (step = queue_.earliest()) != never;) {
    auto arrival = static_cast<std::uint32_t>(arrivals_.size());
    const std::uint64_t before = work_;
    queue_.take(step, [&](const Contact& contact) { meet(contact, step + 1); });
    for (; arrival < arrivals_.size(); ++arrival) settle(arrival, caught);
    pacer_.poll(work_ - before);
  }
  sweep(cap);
  pacer_.poll(1 + arrivals_.size());
  ++sums.epidemics;
  sums.work += work_ + 2 * arrivals_.size();
}

}  // namespace transnn::choosing
