#pragma once

#include <string>

#include "transnn/settings.hpp"

namespace transnn::program {

/// Throws `InputError` for an unknown name.
Preset find_preset(const std::string& name);

/// Whether `load_experiment` takes this for a preset.
bool is_preset(const std::string& name);

}  // namespace transnn::program
