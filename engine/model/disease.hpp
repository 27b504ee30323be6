// The table of states and the periods of `ModelSettings`, as a part of the model.
#pragma once

#include "transnn/make_model.hpp"

namespace transnn {

/// Whether they say how long a node is infected. `recovery` and the self-loops are then not needed.
inline bool has_own_recovery(const ModelSettings& settings) {
  return !settings.states.empty() || settings.infectious_period.ends();
}

/// Completes a model that has all else from these settings. A table that is a named process's, with
/// geometric periods, becomes that process. Throws `InputError`.
void set_disease(Model& model, const ModelSettings& settings);

/// The table of such a model, with the lengths of periods that its run is too short for.
StateTable whole_table(const Model& model, const ModelSettings& settings);

/// Throws `InputError` unless the model's table, first state and immune nodes fit together.
void require_valid_disease(const Model& model);

/// Throws `InputError` for a state that no node can come to, even by a branch whose chance is 0.
void require_reachable_states(const Model& model);

}  // namespace transnn
