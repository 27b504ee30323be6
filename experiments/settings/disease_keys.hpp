#pragma once

#include "settings/keys.hpp"

// The keys of periods and of the table of states.
namespace transnn::program {

/// `key`, as one that takes a period in any of its forms.
Key period_key(Key key);
/// `key`, as one that takes a table of states.
Key states_key(Key key);

bool has_own_states(const Experiment& experiment);

/// Takes the reinfection from SIS with a period. Throws `InputError` where that was asked for, and
/// for `[control]` with a period or a table.
void settle_disease_keys(Experiment& experiment);

}  // namespace transnn::program
