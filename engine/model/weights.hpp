#pragma once

#include <optional>

#include "model/disease.hpp"
#include "transnn/make_model.hpp"

// From a link's weight to its probability.
namespace transnn {

inline bool is_self_loop(const Link& link) { return link.source == link.target; }

/// Whether the self-loops say how long a node stays infected.
inline bool keeps_self_loops(const ModelSettings& settings) {
  return settings.recovery.empty() && !has_own_recovery(settings);
}

/// Why the weights that the settings use cannot serve, if they cannot.
std::optional<Refusal> weights_need(const Network& network, const ModelSettings& settings);

/// Why the self-loops cannot stand in for a recovery that is not given, if they cannot.
std::optional<Refusal> recovery_need(const Network& network, const ModelSettings& settings);

/// The refusal of a model without a recovery, for this `reason`.
Refusal lack_of_recovery(const Network& network, std::string_view reason);

/// Of the network's link at this place, for one step. It is 0 for a self-loop that is not kept.
/// Throws `InputError`.
double probability_of(const Network& network, const ModelSettings& settings, std::size_t contact);

}  // namespace transnn
