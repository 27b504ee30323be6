#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "transnn/network.hpp"
#include "transnn/states.hpp"

// A measure is one mechanism for isolation, tracing, closures and lasting vaccines: a trigger
// covers nodes for a time, and a covered node has three factors.
namespace transnn {

/// Marks nodes in a batch of trajectories at one step. Both spans have a row for each trajectory
/// and a column for each node. `states` holds places in `states_of(model)`, and `marks` starts at
/// 0. A row's marks must depend on that row and the step alone. Several threads may call it.
using BatchFunction = std::function<void(std::size_t step, std::span<const State> states,
                                         std::span<std::uint8_t> marks)>;

/// Fires at this step for every node or, with a budget, for so many. With `per_step` it fires for
/// so many of them in each step from then on.
struct AtStep {
  std::size_t step = 0;
  std::optional<std::size_t> budget{};
  std::optional<std::size_t> per_step{};
  /// The nodes of the budget: distinct, and within `Measure::who`.
  std::vector<Node> order{};
};

/// Fires for a node that enters the state or starts in it.
struct OnEntering {
  State state = 0;
};

/// Fires for a node that had a link, in the last `within` steps up to this one, to or from one that
/// enters the state now.
struct OnContactEntering {
  State state = 0;
  std::size_t within = 1;
  /// The chance that such a pair is found: one for all, or one for each layer. A pair that met in
  /// several layers has each layer's chance in the second case only.
  std::vector<double> found = {1};
};

/// Fires, at every step, for each node of a group that has so many nodes in the state.
struct OnPrevalence {
  State state = 0;
  std::size_t at_least = 1;
  /// Empty: the whole network is one group.
  Grouping groups{};
};

/// Fires for each node of a group in which so many entered the state in the last `within` steps up
/// to this one. Those up to the group's last firing do not count again.
struct OnIncidence {
  State state = 0;
  std::size_t at_least = 1;
  /// Absent: since step 0.
  std::optional<std::size_t> within{};
  Grouping groups{};
};

using Trigger =
    std::variant<AtStep, OnEntering, OnContactEntering, OnPrevalence, OnIncidence, BatchFunction>;

/// A node for which the trigger fires at step k is covered from step k + `delay`, for `lasts`
/// steps, if it is among `who` and complies. Until those are over it ignores the trigger.
struct Measure {
  /// It also names the measure's draws, so that namesakes in two scenarios share them.
  std::string name{};
  /// Multiplies a link once if either end is covered.
  double contacts = 1;
  double susceptibility = 1;
  double infectivity = 1;
  /// `contacts` acts only on links in these layers. Empty: in all.
  std::vector<std::uint8_t> layers{};
  /// `contacts` acts only on links whose ends are not in one group. Empty: on all.
  Grouping between{};
  /// Ascending. Absent: everybody.
  std::optional<std::vector<Node>> who{};
  /// The chance that a node complies, drawn once for each trajectory.
  double coverage = 1;
  Trigger when{};
  std::size_t delay = 0;
  /// Absent: to the end.
  std::optional<std::size_t> lasts{};

  /// Whether `contacts` acts on this link, given that an end is covered.
  bool acts_on(const Link& link, std::size_t layer) const {
    if (!layers.empty() && std::ranges::find(layers, layer) == layers.end()) return false;
    return between.empty() || between[link.source] != between[link.target] ||
           between[link.source] == no_group;
  }
};

}  // namespace transnn
