// The sparse mode. The frontier lists the nodes that can change by themselves, each with its lane,
// and a step visits only those entries and their successful links.
//
// Its random numbers are counter-based: an entry's word is a hash of the step's key and the entry,
// and all its draws follow from that word. So entries draw independently, the order of a list
// cannot matter, and all policies meet the same numbers (common random numbers).
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/block.hpp"
#include "sampling/sparse/stage.hpp"
#include "sampling/sparse/transmitter.hpp"
#include "transnn/monitor.hpp"

namespace transnn::sampling {

struct Ages;

/// Whether the sparse mode can step the model's `states`: those of a named process that starts in
/// I, and that the dense mode takes.
bool sparse_takes_table(const Model& model);

/// What the sparse mode needs of a model. It points into the model.
struct SparsePlan {
  const Model& model;
  /// For each snapshot that acts within the model's steps.
  std::vector<OutLinks> snapshots{};
  /// Only if the start is listed and has no count.
  OutLinks start{};
  /// For a start with a count: the nodes that can be drawn. Empty if all can.
  std::vector<Node> start_nodes{};
  MoveChances self_loops;
  MoveChances activation;
  MoveChances waning;
  /// With periods, in place of `self_loops`.
  MoveChances recovery{};
  bool reinfection;

  SparsePlan(const Model& of_model, bool lists_start, const Monitor& monitor);
  /// Null for a step without contacts.
  const OutLinks* links_of(const Snapshot* snapshot) const;
};

/// The state of one group of lanes. It keeps their totals up to date.
class Frontier {
 public:
  /// `totals.tracks_ever` must not change afterwards.
  Frontier(const SparsePlan& plan, LaneTotals& totals);

  /// Of a group.
  std::size_t lanes() const { return taken_.lanes(); }

  /// Draws who is infected at step 0, in lanes of one group.
  void start(StreamKey key, Lanes lanes);
  /// Takes over the group of this lane from the planes, and hands it back. Only the steps
  /// after the first of a model with periods need `ages`.
  void load(const Planes& planes, std::size_t first_lane, const Ages* ages = nullptr);
  void store(Planes& planes, std::size_t first_lane, Ages* ages = nullptr);
  /// Forgets the lanes that are not set in `kept`, for good.
  void keep_only(const BitRow& kept);

  /// Goes from `step` to the next.
  void advance(std::size_t step, StreamKey key, const Protection& protection);

  std::span<const NodeLane> infected() const { return infected_.all(); }
  /// With immunity: those that the last step, or the start, infected for the first time.
  std::span<const NodeLane> first_infections() const { return first_infections_; }
  /// Of the last step.
  Moves moves() const;
  bool is_susceptible(NodeLane entry) const { return !taken_.has(entry); }
  /// The entries that the next step will visit.
  std::size_t size() const { return infected_.size() + exposed_.size() + immune_.size(); }
  std::uint64_t candidates() const { return transmitter_.candidates(); }

 private:
  /// Whether a node can be a case twice, so that `ever_` is needed.
  bool keeps_ever() const { return process_.waning || (totals_.tracks_ever && !process_.immunity); }
  void wipe();
  /// The entries of this node in the lanes that are not dropped.
  std::span<const NodeLane> starters(std::size_t node, Lanes lanes, std::span<NodeLane> room) const;
  void choose_start(std::size_t count, StreamKey key, Lanes lanes);
  void transmit_and_recover(std::size_t step, StreamKey key, const Protection& protection);
  void settle_without_immunity();
  void settle_with_immunity(StreamKey key);
  void note_states();
  void note_cases(std::span<const NodeLane> cases);

  const SparsePlan& plan_;
  const ProcessRow& process_;
  LaneTotals& totals_;
  Transmitter transmitter_;
  Stage infected_;
  Stage exposed_;
  /// Only where immunity wanes.
  Stage immune_;
  /// Those that are not susceptible.
  NodeLaneSet taken_;
  /// Only under `keeps_ever`.
  NodeLaneSet ever_;
  /// With immunity, the members of both sets while `knows_members_`, so that they are cheap to
  /// remove.
  BranchlessList<NodeLane> members_;
  bool knows_members_ = true;
  bool is_loaded_ = false;

  // Of the present step.
  BranchlessList<NodeLane> hits_;
  BranchlessList<NodeLane> recovered_;
  BranchlessList<NodeLane> waned_;
  BranchlessList<NodeLane> unseen_;
  std::span<const NodeLane> first_infections_;
  /// The ends of `infected_` or `exposed_` that it caught, and of `infected_` that it activated.
  std::size_t caught_ = 0;
  std::size_t activated_ = 0;
};

}  // namespace transnn::sampling
