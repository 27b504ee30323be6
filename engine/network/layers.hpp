#pragma once

#include <functional>
#include <string_view>

#include "transnn/network_file.hpp"

namespace transnn::files {

/// Ends the refusal of a key for times that is given for a static network.
inline constexpr std::string_view lacks_times = "but these links have none";

/// Reads one layer for `join_layers`, under `options` that all layers share. Those for times hold
/// only if it has times, and those for the list of nodes are left for the whole.
LoadedNetwork read_layer(const std::function<LoadedNetwork(const ReadOptions&)>& read,
                         ReadOptions options);

}  // namespace transnn::files
