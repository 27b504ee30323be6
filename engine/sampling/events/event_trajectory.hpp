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
#include "sampling/infector.hpp"

namespace transnn::sampling {

/// It can be copied at any step, and the copy goes on alike.
class EventTrajectory {
 public:
  /// The plan must outlive it. Its queue is quickest for events within `reach` steps.
  EventTrajectory(const EventPlan& plan, std::uint64_t seed, std::size_t reach);

  /// Draws step 0 of the trajectory with this number.
  void start(std::uint64_t number, bool with_infectors = false);
  /// Goes on until the states are those of `step`, and says so. It stops earlier, between two
  /// steps, once `work` has passed the limit.
  bool advance(std::size_t step, std::uint64_t work_limit = ~std::uint64_t{0});
  /// At step T. It stays valid until the next start.
  History history();

  std::span<const Change> changes() const { return {changes_.data(), change_count_}; }
  Covering& covering() { return covering_; }
  /// Since it was made: the candidates that were drawn, and the events that were taken.
  std::uint64_t candidates() const { return candidates_; }
  std::uint64_t events() const { return events_; }
  std::uint64_t work() const { return candidates_ + events_ + covering_.work(); }

 private:
  /// A node's time in its present state.
  struct Stay {
    /// The first step in the state, and the first in the next or `never`.
    std::uint32_t since = 0;
    std::uint32_t until = never;
    /// How often the node has entered a state. It names the stay's draws and events.
    std::uint32_t entries = 0;
    State state = 0;
    State previous = 0;
    bool was_case = false;
  };

  /// Only in the steps [first, end) can a contact with the node matter.
  struct Opening {
    std::uint32_t first = 0;
    std::uint32_t end = never;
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
    std::uint32_t layer;
  };

  struct Candidate {
    std::uint32_t step;
    std::uint32_t contact;
    Node target;
  };

  /// A node in one stay, or the outside.
  struct Spreader {
    const Route& route;
    Node node;
    Stay stay;
    double infectivity;
    std::uint64_t key;
  };

  /// The streams that belong to no node.
  enum class Stream : std::uint32_t { outside, cases, immune, measures };

  std::uint64_t key_of(Stream stream) const {
    return subkey(key_, nobody, static_cast<std::uint32_t>(stream));
  }
  Spreader spreader(Node node) const;

  void reset();
  void draw_first_cases();
  /// Calls `visit(node)` for each node with its chance.
  void draw_nodes(const ContactPlan& chances, Stream stream, auto visit);

  void enter(Node node, std::span<const Branch> branches, std::uint32_t step, Cause cause);
  /// Draws the period of the node's present stay, and its contacts.
  void begin_stay(Node node, std::uint64_t key, Draws draws);
  std::uint32_t draw_period_end(const StatePlan& state, Node node, std::uint32_t since,
                                Draws& draws);
  void draw_contacts(const Spreader& spreader, std::uint32_t strand_place, std::uint32_t from);
  bool can_matter(const ContactPlan& contacts, const Strand& strand, std::uint32_t from) const;

  void meet(const Event& event, std::uint32_t step);
  void move_on(const Event& event, std::uint32_t step);
  /// Of the target's state and the measures.
  double late_factor(Node source, Node target, std::size_t layer, std::uint32_t step) const;
  Node find_infector(Node node, std::uint32_t step);

  const EventPlan* plan_;
  std::uint64_t seed_;
  std::uint64_t seed_key_;
  std::uint64_t number_ = 0;
  std::uint64_t key_ = 0;
  std::optional<InfectorStream> infectors_;
  std::vector<Stay> stays_;
  std::vector<Opening> openings_;
  EventQueue<Event> queue_;
  Covering covering_;
  /// Only the first `change_count_` are in use.
  std::vector<Change> changes_;
  std::size_t change_count_ = 0;
  std::uint64_t candidates_ = 0;
  std::uint64_t events_ = 0;

  // Working memory.
  std::vector<Candidate> drawn_;
  std::vector<Suspect> suspects_;
  /// For each state: the last chance of a candidate, and its `failure_scale`.
  std::array<std::pair<double, double>, max_states> scales_;
};

}  // namespace transnn::sampling
