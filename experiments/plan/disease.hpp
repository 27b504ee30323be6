#pragma once

#include "transnn/settings.hpp"

namespace transnn::program {

/// Adds the table of states, the periods and the first state to settings that have their process,
/// their timing and their start. Throws `InputError`.
void add_disease(ModelSettings& settings, const Experiment& experiment, const Network& network,
                 const StepLength& step);

}  // namespace transnn::program
