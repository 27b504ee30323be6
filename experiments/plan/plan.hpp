#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "methods/bounds.hpp"
#include "methods/policies.hpp"
#include "plan/fingerprint.hpp"
#include "transnn/best_order.hpp"
#include "transnn/offspring.hpp"

namespace transnn::program {

/// One part of the work, with what makes it quicker.
struct Expense {
  Effort effort{};
  std::string what{};
  std::string remedy{};
};

/// The keys of [output] and [given] that ask for more, resolved. A size of 0 is one that is not
/// set.
struct RecordingPlan {
  Recorded recorded{};
  std::vector<std::string> group_names{};
  std::vector<std::uint64_t> group_sizes{};
  std::uint32_t take_off = 0;
  std::uint32_t given_final_size = 0;
};

/// One run, read and checked: nothing that follows can find its input bad.
struct Plan {
  Experiment experiment{};  ///< With the defaults that depend on the network filled in.
  NetworkFacts network{};
  Model model{};
  StepLength step{};
  /// output.resolution in steps. Every list and table by step has only the rows of `step_rows`.
  std::size_t resolution = 1;
  /// output.every in steps: a multiple of `resolution`, or T.
  std::size_t every = 1;
  std::uint64_t trajectories = 0;
  /// Nodes are counted and checked at each this-many-th step.
  std::size_t stride = 1;
  std::vector<Node> shown{};  ///< Those of output.nodes.
  std::vector<const BoundRow*> bounds{};
  std::optional<Table<double>> user_bound{};
  bool exact = false;         ///< Whether the exact chain is solved.
  bool exact_online = false;  ///< Whether it is so under policies that solve as they go, too.
  std::optional<Problem> problem{};
  /// Empty where the floor is computed.
  std::string no_floor_reason{};
  std::vector<std::string> notices{};
  Fingerprint fingerprint{};
  Effort effort{};
  Expense largest{};
  /// The others beside the baseline, which this then is. They are sampled with it.
  std::vector<Plan> scenarios{};
  std::string scenario{};  ///< The name of such a one.
  RecordingPlan recording{};
  std::optional<Offspring> offspring{};
  std::string absent_bounds{};  ///< As in `Summary`.
  /// By measure, once `settle_best_orders` has made them.
  std::vector<Named<BestOrder>> best_orders{};
  Observations given{};
  Filter filter{};

  KeptSteps step_rows() const { return {model.steps, resolution}; }
  bool solves_exactly(const PolicyRow& policy) const {
    if (problem && problem->control.delay > 0 && !policy.fixed()) return false;
    return policy.online() ? exact_online : exact;
  }
  bool has_floor() const { return problem && no_floor_reason.empty(); }
};

}  // namespace transnn::program
