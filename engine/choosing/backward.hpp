// A search goes back from a random target along the contacts that succeed, in an epidemic of its
// own. Each node that it reaches would have infected the target, had it been the first case. So a
// node's mean score, times the number of targets, is its mean outbreak. What a first case adds by
// itself is left out of its score, since that is known exactly.
#pragma once

#include <array>
#include <vector>

#include "base/work.hpp"
#include "choosing/paths.hpp"

namespace transnn::choosing {

struct BackwardPlan {
  /// The search must be valid for the model, which must outlive the plan.
  BackwardPlan(const Model& model, const EventPlan& forward, const Monitor& monitor);

  /// Its links lead from each node to its sources.
  EventPlan events;
  /// With immunity: the states that a case passes before the one in which a first case starts.
  std::vector<State> lead;
  double most_infectivity = 0;
  /// By state: whether a node may still be a case after it.
  std::array<bool, max_states> goes_on{};
  /// For SIS: whether one search from step T - 1 serves for the targets of all steps.
  bool scores_all_steps;
  /// How many targets a search stands for, and a node's largest score.
  double targets;
  std::uint32_t most_score;

  /// The mean that a first case adds by itself: 1 or, for SIS, the steps until it first recovers.
  double own_cost(Node node) const;
};

/// It serves one thread.
class BackwardSearch {
 public:
  /// The plan and the monitor, which is only polled, must outlive it.
  BackwardSearch(const BackwardPlan& plan, const Monitor& monitor);

  /// Calls `visit(node, score)` for each node that scores in the search with this key.
  void search(std::uint64_t key, auto visit) {
    key_ = key;
    const auto target = static_cast<Node>(sampling::place_among(marks_.size(), subkey(key, 0)));
    by_age_ ? search_by_age(target) : search_by_step(target);
    for (const Node node : reached_) {
      if (marks_[node].score > 0) visit(node, marks_[node].score);
      marks_[node] = {};
    }
    work_ += 2 + reached_.size();
    reached_.clear();
    queue_.rewind();
  }

  std::uint64_t work() const { return work_; }

 private:
  struct Mark {
    /// With immunity, the fewest steps in which it infects the target as the first case. For SIS,
    /// the earliest step so far at which its being infected would do that.
    std::uint32_t least = never;
    std::uint32_t score = 0;
  };

  /// A node, with its `Mark::least` when the event was made.
  struct Event {
    Node node;
    std::uint32_t least;
  };

  void search_by_age(Node target);
  void reach_by_age(Node node, std::uint32_t steps);
  void draw_sources(Node node, std::uint32_t distance);
  /// Of a first case at this age. Negative once its course is over.
  double infectivity_at(Node node, std::uint32_t age);

  void search_by_step(Node target);
  void reach_by_step(Node node, std::uint32_t step, std::uint32_t top);

  void drain(auto handle);

  const BackwardPlan* plan_;
  const EventPlan* events_;
  bool by_age_;
  Pacer pacer_;
  std::uint64_t key_ = 0;
  std::vector<Mark> marks_;
  std::vector<Node> reached_;
  EventQueue<Event> queue_;
  Successes successes_;
  LastScale scale_;
  std::uint64_t work_ = 0;
};

}  // namespace transnn::choosing
