#pragma once

#include <cstddef>
#include <functional>

#include "model/timeline.hpp"
#include "transnn/model.hpp"

namespace transnn {

/// The most entries that the snapshots of contacts that last may hold, beyond six for each contact.
inline constexpr std::size_t max_snapshot_entries = 100'000'000;

/// Adds a link whose weight is a probability, and its reverse if it is undirected.
inline void add_to_snapshot(Snapshot& snapshot, const Link& link, bool directed) {
  if (link.weight == 0) return;
  (link.source == link.target ? snapshot.self_loops : snapshot.links).push_back(link);
  if (directed || link.source == link.target) return;
  snapshot.links.push_back({link.target, link.source, link.weight});
}

/// Compounds the snapshot's repeated links, and appends it to the model unless it is empty.
void append_snapshot(Model& model, Snapshot snapshot);

/// Adds a snapshot for each run of steps in which no contact starts or ends. `probability` gives a
/// contact's for a whole step. Throws `InputError`, before any is built, past
/// `max_snapshot_entries`.
void add_lasting_contacts(Model& model, const Network& network, const Timeline& timeline,
                          const std::function<double(const Link&)>& probability);

}  // namespace transnn
