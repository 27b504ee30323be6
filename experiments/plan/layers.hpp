#pragma once

#include "support/system.hpp"
#include "transnn/settings.hpp"

namespace transnn::program {

/// Reads, builds or generates each of network.layers, and joins them. Throws `InputError`.
LoadedNetwork load_layers(const Experiment& experiment, const MemoryLimit& memory,
                          const Monitor& monitor);

}  // namespace transnn::program
