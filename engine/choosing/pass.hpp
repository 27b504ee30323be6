// One pass over a sampled epidemic tells, for all nodes at once, how many infections a vaccine for
// each could cut off.
//
// Every successful contact is kept, those onto infected nodes too, and is blockable with the
// vaccine's efficacy. A blockable contact into i has the length x_i, and all else 0. An infection
// is reached if a path from a first case to it is shorter than 1. The pass counts those, and for
// each node the blockable contacts into it, summed over their shortest paths. Where
// `why_paths_fail` gives a reason, these counts are only a guide.
#pragma once

#include <vector>

#include "base/work.hpp"
#include "choosing/paths.hpp"

namespace transnn::choosing {

/// Sums over epidemics.
struct PassSums {
  std::vector<std::uint64_t> cuts{};
  std::uint64_t infections = 0;
  std::uint64_t most_infections = 0;
  std::uint64_t epidemics = 0;
  std::uint64_t work = 0;
};

/// It serves one thread.
class Pass {
 public:
  /// `plan` lacks the vaccine. It must outlive the pass, as must the monitor, which is only polled.
  Pass(const EventPlan& plan, const Measure& vaccine, const Monitor& monitor);

  /// Adds the epidemic with this key to `sums`. Only its first `cap` infections are counted.
  void add(std::uint64_t key, std::span<const float> lengths, std::uint64_t cap);

  PassSums sums;

 private:
  static constexpr std::uint32_t none = never;

  /// A node is reached at this step, by a shorter path than before or for a new infection.
  struct Arrival {
    Node node;
    std::uint32_t step;
    std::uint32_t parent;
    float distance;
    bool is_blockable;
    /// The infections whose path ends here. The sweep adds those whose path leads through here.
    std::uint64_t infections = 0;
  };

  struct Seen {
    std::uint32_t epidemic = 0;
    /// Among the arrivals: the last, the nearest, and that of the step which is being taken.
    std::uint32_t last = none;
    std::uint32_t nearest = none;
    std::uint32_t arriving = none;
    /// The end of its last infectious stay, and the first step at which it can be a case again.
    std::uint32_t spreads_until = 0;
    std::uint32_t opens = 0;
    /// By age: a contact that is in the queue.
    std::uint32_t queued_step = never;
    float queued_distance = 0;
  };

  /// `source` is an arrival where contacts go by age, and else a node, or `nobody`.
  struct Contact {
    Node target;
    std::uint32_t source;
    bool is_blockable;
  };

  Seen& seen(Node node);
  void start();
  /// Whether the node is better reached at this step and distance than it was before.
  bool is_news(const Seen& own, std::uint32_t step, float distance) const;
  void meet(const Contact& contact, std::uint32_t step);
  void settle(std::uint32_t arrival, std::span<const Branch> branches);
  void spread(std::uint32_t arrival, std::span<const Branch> branches);
  void queue(std::uint32_t step, Node target, std::uint32_t source, std::uint64_t word);
  void sweep(std::uint64_t cap);

  const EventPlan* plan_;
  double efficacy_;
  double coverage_;
  bool by_size_;
  /// Whether a node draws its course and contacts once, by age, and repeats them at each arrival.
  bool by_age_;
  Pacer pacer_;
  Successes successes_;
  std::uint64_t key_ = 0;
  std::uint32_t epidemic_ = 0;
  std::uint64_t work_ = 0;
  std::uint64_t queued_ = 0;
  std::span<const float> lengths_;
  std::vector<Seen> seen_;
  std::vector<Arrival> arrivals_;
  EventQueue<Contact> queue_;
};

}  // namespace transnn::choosing
