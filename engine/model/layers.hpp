#pragma once

#include <cstddef>
#include <functional>

#include "model/timeline.hpp"
#include "transnn/model.hpp"

namespace transnn {

/// The most entries that the layers of contacts that last may hold, beyond six for each contact.
inline constexpr std::size_t max_layer_entries = 100'000'000;

/// Adds a link whose weight is a probability, and its reverse if it is undirected.
inline void add_to_layer(Layer& layer, const Link& link, bool directed) {
  if (link.weight == 0) return;
  (link.source == link.target ? layer.self_loops : layer.links).push_back(link);
  if (directed || link.source == link.target) return;
  layer.links.push_back({link.target, link.source, link.weight});
}

/// Compounds the layer's repeated links, and appends it to the model unless it is empty.
void append_layer(Model& model, Layer layer);

/// Adds a layer for each run of steps in which no contact starts or ends. `probability` gives a
/// contact's for a whole step. Throws `InputError`, before any is built, past `max_layer_entries`.
void add_lasting_contacts(Model& model, const Network& network, const Timeline& timeline,
                          const std::function<double(const Link&)>& probability);

}  // namespace transnn
