#pragma once

#include "results/folder.hpp"
#include "transnn/settings.hpp"

// A network in memory has no file, so its result folder gets one. That is an input like any other:
// its name holds its hash, and no job removes it.
namespace transnn::program {

/// Writes the experiment's network into the folder, if it is in memory. Gives the file, or nothing.
fs::path copy_network(const Experiment& experiment, const ResultFolder& folder);

/// The experiment as it is stored: with `copy`, if there is one, for its network.
Experiment with_network_copy(Experiment experiment, const fs::path& copy);

/// Points a stored experiment at its folder's copy, which moves with the folder. False if it has
/// none.
bool find_network_copy(Experiment& experiment);

}  // namespace transnn::program
