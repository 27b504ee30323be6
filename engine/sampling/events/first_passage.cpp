#include "sampling/events/first_passage.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "base/large_buffer.hpp"
#include "sampling/events/plan_draws.hpp"

namespace transnn::sampling {

FirstPassage::FirstPassage(const EventPlan& plan, std::uint64_t seed)
    : plan_(plan), seed_key_(step_key(seed, Purpose::events, 0, 0).state), queue_(plan.steps + 1) {
  files::reserve_large(onsets_, plan.model.nodes());
  onsets_.resize(plan.model.nodes(), never);
  scales_.fill({1, failure_scale(1)});
}

// The portions are those of `EventTrajectory::draw_contacts`, but drawn one right after the other.
[[gnu::always_inline]] inline void FirstPassage::spread(const Route& route, Node node,
                                                        std::uint64_t stay_key, std::uint32_t since,
                                                        std::uint32_t to, double infectivity,
                                                        std::size_t scale_place) {
  const ContactPlan& contacts = *route.contacts;
  const std::uint32_t* const onsets = onsets_.data();
  for (std::uint32_t place = node, from = since;;) {
    const Strand strand = contacts.strand(place);
    const std::uint64_t key = subkey(stay_key, place, from - since);
    Draws draws(key);
    std::int64_t allowance = strand.portion();
    while (from < to && allowance > 0) {
      const auto [end, ceiling] = route.step_factors.phase_at(from);
      const double chance =
          std::min(1.0, strand.ceiling * ceiling * infectivity * route.most_factor);
      auto& [known, scale] = scales_[scale_place];
      if (chance != known) scale = failure_scale(known = chance);
      const bool is_thinned = !strand.is_even || route.step_factors.varies();
      std::size_t count = arrival_count_;
      std::uint64_t matter = arrivals_matter_;
      const auto keep = [&](std::uint32_t step, std::uint32_t contact, Node target, bool counts) {
        std::uint64_t matters = (counts ? 1U : 0U) & (step + 1 < onsets[target] ? 1U : 0U);
        if (is_thinned) {
          const double own =
              contacts.weight(strand, contact) * route.step_factors.at(step) * infectivity;
          const double level = open_fraction(subkey(key, step - since, contact)) * chance;
          matters &= level < own * route.most_factor ? 1U : 0U;
        }
        matter |= matters << count;
        arrivals_[count] = {step + 1, target};
        if (++count < arrivals_.size()) [[likely]]
          return;
        arrivals_matter_ = std::exchange(matter, 0);
        count = 0;
        queue_arrivals();
      };
      from = contacts.draw(strand, from, std::min(to, end), scale, draws, allowance, keep);
      arrival_count_ = count;
      arrivals_matter_ = matter;
    }
    work_ += static_cast<std::uint64_t>(strand.portion() - allowance);
    if (from < to) [[unlikely]] {
      queue_arrivals();
      if (is_open(contacts, strand, from)) continue;
    }
    if ((place = strand.next) == 0) return;
    from = since;
  }
}

bool FirstPassage::is_open(const ContactPlan& contacts, const Strand& strand,
                           std::uint32_t step) const {
  for (std::uint32_t contact = strand.first; contact < strand.first + strand.size; ++contact) {
    if (step + 1 < onsets_[contacts.partner(contact)]) return true;
  }
  return false;
}

void FirstPassage::queue_arrivals() {
  arrival_count_ = 0;
  for (std::uint64_t bits = std::exchange(arrivals_matter_, 0); bits != 0; bits &= bits - 1) {
    const Arrival arrival = arrivals_[static_cast<std::size_t>(std::countr_zero(bits))];
    std::uint32_t& onset = onsets_[arrival.node];
    if (arrival.onset >= onset) continue;
    queue_.push(onset = arrival.onset, arrival.node);
    plan_.links.contacts->prefetch(arrival.node, onset);
  }
}

void FirstPassage::follow(Node node, std::span<const Branch> branches, std::uint32_t step,
                          Cause cause) {
  State from = plan_.compartments.first_state;
  for (std::uint32_t entries = 1;; ++entries) {
    const std::uint64_t key = subkey(key_, node, entries);
    Draws draws(key);
    const State to = draw_branch(branches, draws);
    const StatePlan& state = plan_.states[to];
    const std::uint32_t until = draw_period_end(plan_, state, node, step, draws, work_);
    if (change_count_ == changes_.size()) changes_.resize(2 * change_count_ + 16);
    const bool is_case = cause == Cause::infection || cause == Cause::first_case;
    changes_[change_count_++] = {step, node, nobody, from, to, cause, is_case};
    ++work_;
    if (state.infectivity > 0) {
      spread(plan_.links, node, key, step, std::min(until, plan_.steps), state.infectivity, to);
    }
    if (until == never) return;
    from = to;
    step = until;
    branches = state.next;
    cause = Cause::period;
  }
}

// A radix sort, whose digits have about as many values as there are changes.
void FirstPassage::sort_changes() {
  constexpr std::size_t few = 8;
  constexpr std::uint32_t most_digit_bits = 11;
  const std::span<Change> changes(changes_.data(), change_count_);
  if (changes.size() <= few) {
    std::ranges::sort(changes, {}, &Change::step);
    return;
  }
  const auto bits = static_cast<std::uint32_t>(std::bit_width(plan_.steps | 1));
  const auto wanted = std::min<std::uint32_t>(
      static_cast<std::uint32_t>(std::bit_width(changes.size())) + 2, most_digit_bits);
  const std::uint32_t passes = (bits + wanted - 1) / wanted;
  const std::uint32_t digit_bits = (bits + passes - 1) / passes;
  const std::uint32_t mask = (1U << digit_bits) - 1;
  sorted_.resize(changes_.size());
  std::array<std::uint32_t, 1U << most_digit_bits> places;
  for (std::uint32_t shift = 0; shift < bits; shift += digit_bits) {
    const std::span<const Change> unsorted(changes_.data(), change_count_);
    std::fill_n(places.begin(), mask + 1, 0);
    for (const Change& change : unsorted) ++places[change.step >> shift & mask];
    std::exclusive_scan(places.begin(), places.begin() + mask + 1, places.begin(), 0U);
    Change* const out = sorted_.data();
    for (const Change& change : unsorted) out[places[change.step >> shift & mask]++] = change;
    changes_.swap(sorted_);
  }
}

History FirstPassage::draw(std::uint64_t number, const WorkReport& report) {
  constexpr std::uint64_t work_a_report = 1 << 17;
  for (const Change& change : std::span(changes_.data(), std::exchange(change_count_, 0))) {
    onsets_[change.node] = never;
  }
  queue_.rewind();
  key_ = subkey(seed_key_, number);
  const auto has_left = [this](Node node) { return onsets_[node] == 0; };
  draw_first_cases(plan_, stream_key(key_, Stream::cases), has_left, [this](Node node) {
    onsets_[node] = 0;
    follow(node, plan_.first_cases, 0, Cause::first_case);
  });
  if (plan_.immune_chances) {
    draw_nodes(*plan_.immune_chances, stream_key(key_, Stream::immune), [this](Node node) {
      if (std::exchange(onsets_[node], 0) != 0)
        follow(node, plan_.first_immune, 0, Cause::immune_start);
    });
  }
  if (plan_.outside.contacts) {
    spread(plan_.outside, 0, stream_key(key_, Stream::outside), 0, plan_.steps, 1, max_states);
  }
  const std::span<const Branch> caught = plan_.states[plan_.compartments.first_state].caught;
  for (queue_arrivals(); !queue_.empty(); queue_arrivals()) {
    const std::uint32_t step = queue_.earliest();
    queue_.take(step, [&](Node node) {
      if (onsets_[node] == step) follow(node, caught, step, Cause::infection);
    });
    if (work_ > work_a_report) report(std::exchange(work_, 0));
  }
  report(std::exchange(work_, 0) + 1);
  sort_changes();
  return history_of(plan_, number, {changes_.data(), change_count_});
}

}  // namespace transnn::sampling
