// The histories of a block that is taken step by step, for the recorders that need infectors. It
// keeps the planes of the step before, in which it finds each new case's suspects.
#pragma once

#include <array>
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
    /// Their least and largest weights, or 0 and 1 if those are not known.
    double least = 0;
    double most = 1;
  };

  explicit InLinks(const Model& model);
  Row into(const Snapshot& snapshot, Node node) const;

 private:
  const Model& model_;
  /// For each snapshot with many links, a row for each node.
  std::vector<std::vector<Row>> rows_;
};

class LaneHistories {
 public:
  /// The three must outlive it.
  LaneHistories(const Model& model, const SamplerSettings& settings, const InLinks& links);

  /// Starts a block. It follows the lanes that are counted and need infectors.
  void begin(Lanes used, const LaneTotals& totals);
  /// Comes before each dense step.
  void remember(const Planes& planes);
  /// Each notes the changes into `step`, which was taken under `protection`.
  void note(std::size_t step, const Planes& planes, const Protection& protection);
  void note(std::size_t step, const Moves& moves, const Protection& protection);
  /// Shows each lane to the recorders that need infectors. A history has only its number and its
  /// changes, and those lack `from` and `is_first_infection`. Past `Recorded::events`, they are
  /// only the new cases.
  void show(const Recorders& recorders, const Monitor& monitor);

 private:
  void compare(std::size_t step, const Planes& planes, const Protection& protection);
  void add_case(std::uint32_t step, NodeLane entry, State to, const InLinks::Row& row,
                const Protection& protection);
  void add_move(std::uint32_t step, NodeLane entry, State to);
  Node infector_of(const InLinks::Row& row, std::size_t lane, double factor, InfectorDraws draws);

  const Model& model_;
  const SamplerSettings& settings_;
  const InLinks& links_;
  /// By the codes of `state_codes`, which those of a named process follow too.
  std::array<State, 1 << most_code_digits> state_of_code_{};

  /// The lanes whose cases are noted, and those of them whose other changes are too.
  BitRow followed_{};
  BitRow detailed_{};
  bool follows_any_ = false;
  std::uint64_t first_trajectory_ = 0;
  std::array<std::uint64_t, block_lanes> keys_{};
  std::vector<std::vector<Change>> changes_{block_lanes};
  /// The digits of the codes. The first, who is infected, is always up to date in the followed
  /// lanes, and the others are while the steps are dense.
  std::vector<Plane> earlier_;
  bool is_dense_ = false;
  bool was_dense_ = false;
  std::vector<std::pair<NodeLane, InLinks::Row>> cases_;
  std::vector<Node> sources_;
  std::vector<Suspect> suspects_;
};

}  // namespace transnn::sampling
