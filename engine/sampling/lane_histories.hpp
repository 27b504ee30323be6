// The histories of a block that is taken step by step, for the recorders that need infectors. Each
// lane's moves are noted as the steps go. At the end each lane is replayed alone, with its states
// in a small array, and its infectors are drawn.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "sampling/dense/table_plan.hpp"
#include "sampling/infector.hpp"
#include "sampling/recorders/requested.hpp"
#include "sampling/sparse/transmitter.hpp"

namespace transnn::sampling {

/// Finds the links into a node. The model must outlive it.
class InLinks {
 public:
  struct Row {
    std::span<const Link> links{};
    /// The largest of their weights, or 0 if that is not known.
    double most = 0;
  };

  explicit InLinks(const Model& model);
  Row into(const Snapshot& snapshot, Node node) const;

 private:
  struct Start {
    std::size_t first = 0;
    double most = 0;
  };

  const Model& model_;
  /// For each snapshot with many links: an entry for each node, and one for the end.
  std::vector<std::vector<Start>> starts_;
};

class LaneHistories {
 public:
  /// The three must outlive it.
  LaneHistories(const Model& model, const SamplerSettings& settings, const InLinks& links);

  /// Starts a block. It follows the lanes that are counted and need infectors.
  void begin(Lanes used, const LaneTotals& totals);
  /// Comes before each dense step.
  void remember(const Planes& planes);
  /// Each notes the moves into `step`, which were taken under `protection`.
  void note(std::size_t step, const Planes& planes, const Protection& protection);
  void note(std::size_t step, const Moves& moves, const Protection& protection);
  /// Shows each lane to the recorders that need infectors. A history has only its number and its
  /// changes, and those lack `is_first_infection`.
  void show(const Recorders& recorders, const Monitor& monitor);

  /// What a move takes until the block ends.
  static constexpr std::size_t move_bytes = 8;

 private:
  struct Move {
    Node node;
    std::uint32_t step : 24;
    std::uint32_t to : 4;
    std::uint32_t is_caught : 1;
    std::uint32_t is_dosed : 1;
  };

  void add(NodeLane entry, std::size_t step, State to, bool is_caught,
           const Protection& protection);
  bool is_infected(Node node) const {
    return compartments_[states_[node]] == Compartment::infected;
  }
  void replay_step(std::span<const Move> moves, const InfectorStream& stream);
  Node infector_of(InLinks::Row row, double factor, std::uint64_t word);

  const Model& model_;
  const SamplerSettings& settings_;
  const InLinks& links_;
  Compartments compartments_;
  State susceptible_;
  /// By the codes of `state_codes`, which those of a named process follow too.
  std::array<State, 1 << most_code_digits> state_of_code_{};

  BitRow followed_{};
  bool follows_any_ = false;
  std::uint64_t first_trajectory_ = 0;
  std::vector<std::vector<Move>> moves_{block_lanes};
  /// The digits of the codes after the last dense step, while no sparse one has followed.
  std::vector<Plane> earlier_;
  bool knows_earlier_ = false;

  // Of the replay.
  std::vector<State> states_;
  std::vector<std::uint8_t> has_moved_;
  std::vector<Change> changes_;
  std::vector<std::uint32_t> infections_;
  std::vector<Suspect> suspects_;
};

}  // namespace transnn::sampling
