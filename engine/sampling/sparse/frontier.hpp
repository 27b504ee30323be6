// The sparse way. It lists the pairs that can change by themselves, and visits only those and their
// successful links. Each pair has one word for each step, from which all its draws follow.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/block.hpp"
#include "sampling/sparse/transmitter.hpp"
#include "transnn/monitor.hpp"

namespace transnn::sampling {

/// A probability for each node. Where all are equal, only one is read, which spares the cache.
class NodeChances {
 public:
  explicit NodeChances(std::span<const double> values);
  double operator[](Node node) const { return values_[node & mask_]; }

 private:
  const double* values_;
  Node mask_;
};

/// What the sparse way needs of a model. It points into the model.
struct SparsePlan {
  const Model& model;
  /// For each layer that acts within the model's steps.
  std::vector<OutLinks> layers{};
  /// Only if the start is listed and has no count.
  OutLinks start{};
  NodeChances self_loops;
  NodeChances activation;
  NodeChances waning;

  SparsePlan(const Model& of_model, bool lists_start, const Monitor& monitor);
  /// Null for a step without contacts.
  const OutLinks* links_of(const Layer* layer) const;
};

/// The state of one group of lanes. It keeps a census of them up to date.
class Frontier {
 public:
  Frontier(const SparsePlan& plan, Census& census);

  /// Of a group.
  std::size_t lanes() const { return taken_.lanes(); }

  /// Draws who is infected at step 0, in lanes of one group.
  void start(StreamKey key, Lanes lanes);
  /// Takes over the group of this lane from the planes, and hands it back.
  void load(const Planes& planes, std::size_t first_lane);
  void store(Planes& planes, std::size_t first_lane);
  /// Forgets the lanes that are not set in `kept`, for good.
  void keep_only(const Row& kept);

  /// Goes from `step` to the next.
  void advance(std::size_t step, StreamKey key, const Protection& protection);

  std::span<const Pair> infected() const { return infected_.all(); }
  /// With immunity: those that the last step, or the start, infected for the first time.
  std::span<const Pair> first_cases() const { return first_cases_; }
  bool is_susceptible(Pair pair) const { return !taken_.has(pair); }
  /// The pairs that the next step will visit.
  std::size_t size() const { return infected_.size() + exposed_.size() + immune_.size(); }
  std::uint64_t candidates() const { return transmitter_.candidates(); }

 private:
  void wipe();
  void choose_start(std::size_t count, StreamKey key, Lanes lanes);
  void transmit_and_recover(std::size_t step, StreamKey key, const Protection& protection);
  void settle_without_immunity();
  void settle_with_immunity(StreamKey key);
  void note_cases(std::span<const Pair> cases);

  const SparsePlan& plan_;
  const ProcessRow& process_;
  Census& census_;
  Transmitter transmitter_;
  List<Pair> infected_;
  List<Pair> exposed_;
  /// Only where immunity wanes.
  List<Pair> immune_;
  /// The pairs that are not susceptible.
  Marks taken_;
  /// Only where immunity wanes. Otherwise nobody is a case twice.
  Marks ever_;
  /// With immunity, all marked pairs while `knows_marks_`, so that they are cheap to unmark.
  List<Pair> marked_;
  bool knows_marks_ = true;
  bool is_loaded_ = false;

  // Of the present step.
  List<Pair> hits_;
  List<Pair> recovered_;
  List<Pair> waned_;
  List<Pair> unseen_;
  std::span<const Pair> first_cases_;
};

}  // namespace transnn::sampling
