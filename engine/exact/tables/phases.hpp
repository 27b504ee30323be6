// A period of any distribution becomes Markov once a node's age in its state is known. A phase is a
// state with that age, and with whether the node was ever a case.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "transnn/model.hpp"

namespace transnn::exact {

struct PhaseMove {
  std::size_t phase = 0;
  double chance = 1;
};
using PhaseMoves = std::vector<PhaseMove>;

struct Phase {
  State state = 0;
  /// The steps since the node entered. Where only a trigger cares, it stops at 1, and else at 0.
  std::size_t age = 0;
  bool was_case = false;
  /// The chance that a period which is not geometric ends in this step.
  double hazard = 0;
  /// The phase of a node that stays.
  std::size_t older = 0;
  PhaseMoves caught{};
  PhaseMoves next{};
};

/// The phases that a node can reach within the run.
struct Phases {
  std::vector<Phase> all{};
  // Where a node starts.
  PhaseMoves first_case{};
  std::size_t susceptible = 0;
  std::size_t immune = 0;
};

Phases phases_of(const Model& model, const StateTable& table);

}  // namespace transnn::exact
