#pragma once

#include <cstddef>
#include <vector>

#include "model/timeline.hpp"
#include "transnn/make_model.hpp"

namespace transnn {

/// The most entries that the snapshots of contacts that last may hold, beyond six for each contact.
inline constexpr std::size_t max_snapshot_entries = 100'000'000;

/// Turns the contacts of one step after another into a model's snapshots.
class SnapshotWriter {
 public:
  /// The values by node of `settings` have one for each node, or none.
  SnapshotWriter(Model& model, const Network& network, const ModelSettings& settings);

  /// The probability of the network's link at this place, for a whole step.
  double probability(std::size_t contact) const;

  /// Makes room for so many contacts.
  void reserve(std::size_t contacts);
  /// Adds the network's link at this place, and its reverse if it is undirected.
  void add(std::size_t contact, double probability);
  /// Appends what was added as a snapshot, unless that is nothing. A pair's contacts in one layer
  /// are compounded first, and the factors of its nodes multiply the result.
  void append(std::size_t step, std::size_t length = 1);

  /// How many links the factors took above 1, so that they were capped.
  std::size_t capped() const { return capped_; }

 private:
  void apply_factors(std::vector<Link>& links);
  void interleave_layers(Snapshot& snapshot);

  Model& model_;
  const Network& network_;
  const ModelSettings& settings_;
  /// The least weight of a link between two nodes: 0, unless idle links are kept.
  double least_weight_ = 0;
  std::vector<std::vector<Link>> layers_;
  std::vector<Link> self_loops_;
  std::size_t capped_ = 0;
};

/// The snapshot's links as they are where no state, step or measure multiplies them: capped at 1,
/// and with the layers of a pair compounded.
std::vector<Link> chances_of_pairs(const Snapshot& snapshot);

/// Adds a snapshot for each run of the first `steps` in which no contact starts or ends. Throws
/// `InputError`, before any is built, past `max_snapshot_entries`.
void add_lasting_contacts(SnapshotWriter& writer, const Network& network, const Timeline& timeline,
                          std::size_t steps);

/// `make_model` for a valid network. With a `twin` of the same contacts and no self-loops, the
/// model takes its period and calendar, and gets no snapshots.
Model build_model(const Network& network, const ModelSettings& settings,
                  std::vector<std::string>* notices, const Model* twin);

}  // namespace transnn
