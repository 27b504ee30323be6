// One trajectory in the event-driven mode. Its cost follows its changes and its successful
// contacts, not its steps.
//
// A node that enters a state draws its period. If the state transmits, it also draws the contacts
// that will succeed in that period, with the largest factors that they could have by then. When a
// contact's step comes, it is thinned to the factors that it does have. So each contact succeeds
// with its own probability, independently of all others, which is the law of the model.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/events/event_plan.hpp"
#include "sampling/events/event_queue.hpp"

namespace transnn::sampling {

class EventTrajectory {
 public:
  /// All that the future of a trajectory depends on, at its horizon.
  struct Paused {
    struct Held {
      Node node;
      std::uint32_t since;
      State state;
      bool was_case;
    };
    /// Those that have left S.
    std::vector<Held> nodes{};
    /// It has one if there are measures.
    std::vector<Covering> covering{};

    std::size_t bytes() const {
      return sizeof(Held) * nodes.size() + (covering.empty() ? 0 : covering.front().bytes());
    }
  };

  /// The plan must outlive it. Its queue is quickest for events within `reach` steps.
  EventTrajectory(const EventPlan& plan, std::uint64_t seed, std::size_t reach);

  /// Draws step 0 of the trajectory with this number. `only_case` replaces the model's first cases.
  /// Nothing is drawn past the step `horizon`.
  void start(std::uint64_t number, bool with_infectors = false, Node only_case = nobody,
             std::uint32_t horizon = never);
  /// Goes on until the states are those of `step`, and says so. It stops earlier, between two
  /// steps, once `work` has passed the limit.
  bool advance(std::size_t step, std::uint64_t work_limit = ~std::uint64_t{0});
  /// At step T. It stays valid until the next start.
  History history();

  // These four are for a trajectory that has reached its horizon.

  /// Goes on from there, which is the step `from`, to a new one, with the draws of this key.
  void resume(std::uint64_t key, std::uint32_t from, std::uint32_t horizon);
  void pause(std::uint32_t step, Paused& paused);
  /// Becomes the one that was paused, but with no changes so far and no infectors.
  void restore(const Paused& paused);
  /// Takes the changes of one whose model has the same states and start, under its own measures.
  void take_past_of(const EventTrajectory& other);

  State state_of(Node node) const { return stays_[node].state; }
  std::span<const Change> changes() const { return {changes_.data(), change_count_}; }
  Covering& covering() { return covering_; }
  /// Since it was made: the candidates that were drawn, and the events that were taken.
  std::uint64_t candidates() const { return candidates_; }
  std::uint64_t events() const { return events_; }
  std::uint64_t work() const { return candidates_ + events_ + covering_.work(); }

 private:
  /// A node's time in its present state.
  struct Stay {
    /// Only in so many steps from `opening` on can a contact with the node matter.
    std::uint32_t opening = 0;
    std::uint32_t open_steps = never;
    /// The first step in the state, and the first in the next or `never`.
    std::uint32_t since = 0;
    std::uint32_t until = never;
    /// How often the node has entered a state. It names the stay's draws and events.
    std::uint32_t entries = 0;
    State state = 0;
    State previous = 0;
    bool was_case = false;
    /// Whether the node is in `held_`.
    bool is_held = false;

    bool is_open(std::uint32_t step) const { return step - opening < open_steps; }
  };

  /// At the time 2k, a contact from `source` to `node` in step k. At the time 2k + 1, the end of
  /// the node's period, or else the moment to draw more contacts of its strand `source`.
  struct Event {
    /// A contact succeeds if its late factors exceed this.
    double need;
    Node node;
    Node source;
    /// The `Stay::entries` of whoever made the event.
    std::uint32_t entries;
    std::uint32_t contact;
  };

  /// The contact that is so far the cause of a node's last infection, and the place of that change.
  struct Claim {
    Event event;
    std::size_t change;
  };

  struct Candidate {
    std::uint32_t step;
    std::uint32_t contact;
    Node target;
    Node source;
  };

  /// A node in one stay, or the outside.
  struct Spreader {
    const Route& route;
    Node node;
    const Stay& stay;
    double infectivity;
    std::uint64_t key;
  };

  std::uint64_t key_of(Stream stream) const { return stream_key(key_, stream); }
  bool has_measures() const { return !plan_->measures.each.empty() && plan_->steps > 0; }
  Spreader spreader(Node node) const;

  void reset();
  /// Brings `held_` and the covering up to this step.
  void hold(std::uint32_t step);

  void enter(Node node, std::span<const Branch> branches, std::uint32_t step, Cause cause);
  /// Draws the period of the node's present stay, and its contacts.
  void begin_stay(Node node, std::uint64_t key, Draws draws);
  /// Schedules the end of that period, and says when contacts with the node can matter.
  [[gnu::always_inline]] void open_stay(Node node, const StatePlan& state) {
    Stay& stay = stays_[node];
    if (stay.until > horizon_) {
      stay.until = never;
    } else {
      queue_.push(2 * stay.until - 1, {0, node, 0, stay.entries, 0});
    }
    stay.opening = state.caught.empty() ? stay.until - (state.is_reinfected ? 1 : 0) : 0;
    stay.open_steps = state.is_ever_open ? never - stay.opening : 0;
  }
  void draw_contacts(const Spreader& spreader, std::uint32_t strand_place, std::uint32_t from);
  void thin(const Spreader& spreader, const Strand& strand, std::span<const Candidate> candidates,
            double chance, std::uint64_t key);
  void schedule(std::uint32_t step, const Event& contact);
  void schedule_waiting();
  /// The first step from `from` on at which one of the strand's partners may be open, or `never`.
  std::uint32_t next_opening(const ContactPlan& contacts, const Strand& strand, std::uint32_t now,
                             std::uint32_t from) const;

  void meet(const Event& event, std::uint32_t step);
  void move_on(const Event& event, std::uint32_t step);
  /// Of the step whose contacts are being taken.
  const StatePlan& state_at(Node node, std::uint32_t step) const {
    const Stay& stay = stays_[node];
    return plan_->states[stay.since > step ? stay.previous : stay.state];
  }
  /// Of the target's state and the measures.
  double late_factor(const Event& event, std::uint32_t step) const;
  bool passes_late_factors(const Event& event, std::uint32_t step);
  /// Lets a further contact with a node that was caught in this step compete to be the cause.
  void contest(const Event& event, std::uint32_t step);
  double firing_time(const Event& event, std::uint32_t step) const;

  const EventPlan* plan_;
  std::uint64_t seed_key_;
  std::uint64_t number_ = 0;
  std::uint64_t key_ = 0;
  std::uint32_t horizon_ = 0;
  bool has_infectors_ = false;
  /// That of a node which has not left S.
  Stay fresh_;
  std::vector<Stay> stays_;
  EventQueue<Event> queue_;
  Covering covering_;
  /// Only the first `change_count_` are in use.
  std::vector<Change> changes_;
  std::size_t change_count_ = 0;
  /// The nodes that had left S by the last horizon, and the changes up to it.
  std::vector<Node> held_;
  std::size_t held_changes_ = 0;
  std::uint64_t candidates_ = 0;
  std::uint64_t events_ = 0;

  /// The first `waiting_` are contacts that need no thinning, and `soonest_` is their first step.
  /// They join the queue together, so that the processor can wait for their memory together.
  std::vector<Candidate> drawn_;
  std::size_t waiting_ = 0;
  std::uint32_t soonest_ = never;

  // Working memory.
  std::vector<Node> spreading_;
  /// For each node, once infectors are drawn.
  std::vector<Claim> claims_;
  /// For each state: the last chance of a candidate, and its `failure_scale`.
  std::array<std::pair<double, double>, max_states> scales_;
};

}  // namespace transnn::sampling
