// The trajectories of `EventTrajectory`, draw for draw, found more quickly where a node is caught
// at most once and nothing acts on a contact later.
//
// A node's whole course then follows from the step of its infection, so only infections need to
// wait in the queue. Their steps are the lengths of shortest paths, found as by Dijkstra's method.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "sampling/events/event_plan.hpp"
#include "sampling/events/event_queue.hpp"

namespace transnn::sampling {

using WorkReport = std::function<void(std::uint64_t work)>;

class FirstPassage {
 public:
  /// The plan must outlive it, and have `has_fixed_courses`.
  FirstPassage(const EventPlan& plan, std::uint64_t seed);

  /// The trajectory with this number, without infectors. It stays valid until the next.
  History draw(std::uint64_t number, const WorkReport& report);

 private:
  /// From `onset` on the node is infected, unless another contact comes sooner.
  struct Arrival {
    std::uint32_t onset;
    Node node;
  };

  /// Takes a node from S through all its states.
  void follow(Node node, std::span<const Branch> branches, std::uint32_t step, Cause cause);
  /// Draws the contacts of a stay in the steps [since, to). Its scale has that place in `scales_`.
  void spread(const Route& route, Node node, std::uint64_t stay_key, std::uint32_t since,
              std::uint32_t to, double infectivity, std::size_t scale_place);
  /// Whether one of the strand's partners could be caught sooner by a contact in this step.
  bool is_open(const ContactPlan& contacts, const Strand& strand, std::uint32_t step) const;
  void queue_arrivals();
  void sort_changes();

  const EventPlan& plan_;
  std::uint64_t seed_key_;
  std::uint64_t key_ = 0;
  std::uint64_t work_ = 0;
  /// For each node, the first step at which it is known to have left S, or `never`.
  std::vector<std::uint32_t> onsets_;
  EventQueue<Node> queue_;
  /// The first `arrival_count_` have yet to join the queue, if their bit is set.
  std::array<Arrival, 64> arrivals_{};
  std::size_t arrival_count_ = 0;
  std::uint64_t arrivals_matter_ = 0;
  /// Only the first `change_count_` are in use.
  std::vector<Change> changes_;
  std::size_t change_count_ = 0;

  // Working memory.
  std::vector<Change> sorted_;
  /// For each state and then the outside: the last chance of a candidate, and its `failure_scale`.
  std::array<std::pair<double, double>, max_states + 1> scales_;
};

}  // namespace transnn::sampling
