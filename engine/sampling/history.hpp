// A history is one whole trajectory, as the list of its changes. The event-driven mode shows these
// to the recorders, where the other modes show step views.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "transnn/model.hpp"
#include "transnn/table.hpp"

namespace transnn::sampling {

enum class Cause : std::uint8_t {
  first_case,
  immune_start,
  infection,  ///< Along a link, or from outside.
  period,     ///< Its period ended.
};

/// The infector of a change that has none, such as an infection from outside.
inline constexpr Node nobody = ~Node{0};

/// From `step` on, the node is in the state `to`, which is a place in `states_of(model)`. Every
/// node is in S before its first change. The reinfection of SIS is no change.
struct Change {
  std::uint32_t step;
  Node node;
  /// Only under `Recorded::needs_infectors`, and otherwise `nobody`.
  Node infector;
  State from;
  State to;
  Cause cause;
  /// Whether the node becomes a case for the first time, and so joins the final size.
  bool is_first_infection;
};

/// So many nodes are covered by this one of the model's measures in the steps [first, end), within
/// 0..T-1.
struct Cover {
  std::uint32_t measure;
  std::uint32_t nodes;
  std::uint32_t first;
  std::uint32_t end;
};

struct History {
  std::uint64_t trajectory = 0;
  /// Ascending by step. Within a step their order is not defined.
  std::span<const Change> changes{};
  std::span<const Cover> covers{};
  /// The nodes that were ever a case, and those that were one at step 0.
  std::uint32_t final_size = 0;
  std::uint32_t first_cases = 0;
  /// The infected node-steps in 0..T-1.
  std::uint64_t infections = 0;
  /// The most nodes infected at once, and the first step with so many.
  std::uint32_t peak = 0;
  std::uint32_t peak_step = 0;
  /// Whether somebody is exposed or infected at step T.
  bool is_running = false;
  /// Whether some change is an infection.
  bool has_spread = false;
  /// In a scenario: the same trajectory of the scenario before, or of the baseline for the first.
  const History* previous = nullptr;
};

/// `compartment_of` for each state of a model.
class Compartments {
 public:
  explicit Compartments(const Model& model) {
    const StateTable table = states_of(model);
    for (State state = 0; state < static_cast<State>(table.size()); ++state) {
      of_state_[state] = compartment_of(table, state);
      infected_[state] = of_state_[state] == Compartment::infected ? 1 : 0;
      cases_[state] = of_state_[state] == Compartment::exposed ? 1 : infected_[state];
    }
    first_state = find_state(table, "S").value_or(0);
  }

  Compartment operator[](State state) const { return of_state_[state]; }
  /// 1 for a state that is exposed or infected, and else 0.
  std::int32_t is_case(State state) const { return cases_[state]; }
  /// By how much the change raises the number infected.
  std::int32_t rise(const Change& change) const {
    return infected_[change.to] - infected_[change.from];
  }

  /// The place of S.
  State first_state = 0;

 private:
  std::array<Compartment, max_states> of_state_{};
  std::array<std::int32_t, max_states> infected_{};
  std::array<std::int32_t, max_states> cases_{};
};

/// The first row of `KeptSteps` that is not before a step, found without a division.
class NextRow {
 public:
  explicit NextRow(KeptSteps kept)
      : slack_(std::min(kept.every, kept.last + 1) - 1),
        inverse_(((std::uint64_t{1} << 63) + slack_) / (slack_ + 1)) {}

  std::uint32_t operator()(std::size_t step) const {
    __extension__ using Product = unsigned __int128;
    return static_cast<std::uint32_t>(Product{step + slack_} * 2 * inverse_ >> 64);
  }

 private:
  std::uint64_t slack_;
  std::uint64_t inverse_;
};

}  // namespace transnn::sampling
