#pragma once

#include <string>
#include <vector>

#include "transnn/settings.hpp"

// An experiment's keys, applied to its network. Each throws `InputError`.
namespace transnn::program {

using Notices = std::vector<std::string>;

/// Reads the files of values by node, too.
ModelSettings model_settings(const Experiment& experiment, const LoadedNetwork& loaded,
                             Notices& notices);

/// The nodes that output.nodes asks for, ascending.
std::vector<Node> shown_nodes(const Experiment& experiment, const Network& network);

/// Fills in how the network was read, and the defaults that depend on it. `resolved` is from
/// `resolve_steps`.
void resolve_network_keys(Experiment& experiment, const LoadedNetwork& loaded,
                          const ModelSettings& resolved);

}  // namespace transnn::program
