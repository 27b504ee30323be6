#pragma once

#include <string>

#include "transnn/make_model.hpp"
#include "transnn/network_file.hpp"
#include "transnn/network_statistics.hpp"
#include "transnn/value.hpp"

// A generated network is described as a `LoadedNetwork` with an empty `reading`.
namespace transnn {

/// What `transnn inspect` prints, notices included: whole lines that are safe for a terminal. Of
/// `timing`, the window, start and end are used. Throws `InputError` if a run would refuse those.
std::string inspect_text(const LoadedNetwork& loaded, const NetworkStatistics& statistics,
                         const ModelSettings& timing = {});

namespace program {

/// What `transnn inspect --json` prints: the description, and what a run will need.
Value inspect_value(const LoadedNetwork& loaded, const ModelSettings& timing = {});

/// The `network` object of summary.json.
Value network_description(const LoadedNetwork& loaded, const ModelSettings& timing = {});

/// The same for another timing, without measuring the network again.
Value with_stepping(const Value& description, const Network& network, const ModelSettings& timing);

/// The number of links in each layer, and of nodes with each value.
Value::Entries layer_sizes(const Network& network);
Value::Entries group_sizes(const Attribute& attribute);

}  // namespace program
}  // namespace transnn
