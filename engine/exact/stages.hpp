#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "bounds/chance.hpp"
#include "exact/order.hpp"
#include "transnn/exact.hpp"

// The states of a process with immunity, and one node's move between them.

namespace transnn::exact {

/// A node's compartment, together with whether it was ever infected. In one step a node either
/// stays in its stage or moves to the one that follows it.
struct Stage {
  Compartment compartment = Compartment::susceptible;
  bool ever = false;
  bool operator==(const Stage&) const = default;
};

/// The stages that this node can reach: at most six.
std::vector<Stage> stages_of(const Model& model, std::size_t node);

/// The product of the nodes' numbers of stages, which may be infinite.
double count_stage_states(const Model& model);

/// A state, spelled out.
struct StageState {
  std::array<std::uint8_t, max_exact_nodes> digits{};  ///< Each node's place among its stages.
  Bits infected = 0;
};

/// Numbers the states in a mixed radix, with node 0 as the lowest digit.
class StageSpace {
 public:
  explicit StageSpace(const Model& model);

  std::size_t nodes() const { return stages_.size(); }
  std::size_t size() const { return strides_.back(); }
  /// What the node's digit counts for in a state's number. That of node n is `size()`.
  std::size_t stride(std::size_t node) const { return strides_[node]; }
  const std::vector<Stage>& stages(std::size_t node) const { return stages_[node]; }
  Stage stage(const StageState& state, std::size_t node) const {
    return stages_[node][state.digits[node]];
  }
  /// The digit after a move. A stage that the node never leaves is followed by itself.
  std::size_t following(std::size_t node, std::size_t digit) const {
    return following_[node][digit];
  }
  StageState spell(std::size_t number) const;

 private:
  std::vector<std::vector<Stage>> stages_;
  std::vector<std::vector<std::size_t>> following_;
  std::vector<std::size_t> strides_;
};

/// The probabilities of the two outcomes, each accurate however small it is.
struct Move {
  double stays = 1;
  double moves = 0;
};

/// The moves of one step.
class StageMoves {
 public:
  /// `model` and `control` must outlive them.
  StageMoves(const Model& model, std::size_t step, const Control& control);

  Move of(std::size_t node, Compartment compartment, Bits infected, bool vaccinated) const;

 private:
  const Model* model_;
  const Control* control_;
  Table<double> w_;
  std::vector<Bits> sources_;
};

/// `law_scale` times the law of the first state, by number.
std::vector<double> initial_stage_law(const Model& model, const StageSpace& space,
                                      const Monitor& monitor);

/// Writes the law of the next state into `next`. `actions` has the nodes vaccinated in each state.
/// The monitor hears of the share done.
void step_stage_law(const StageSpace& space, const StageMoves& moves, std::span<const double> law,
                    std::span<const Bits> actions, std::span<double> next, const Monitor& monitor);

/// The time of one such step, if every state can occur.
double stage_step_seconds(const Model& model);

}  // namespace transnn::exact
