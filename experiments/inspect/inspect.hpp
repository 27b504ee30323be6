#pragma once

#include <nlohmann/json_fwd.hpp>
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

/// The `network` object of summary.json, which `transnn inspect --json` prints.
nlohmann::ordered_json inspect_json(const LoadedNetwork& loaded,
                                    const NetworkStatistics& statistics,
                                    const ModelSettings& timing = {});

/// Makes such an object tell how `timing` cuts the network's time into steps.
void set_stepping(nlohmann::ordered_json& description, const Network& network,
                  const ModelSettings& timing);

namespace program {

/// The `network` object of summary.json, which `transnn inspect --json` prints.
Value network_description(const LoadedNetwork& loaded, const ModelSettings& timing = {});

/// The same for another timing, without measuring the network again.
Value with_stepping(const Value& description, const Network& network, const ModelSettings& timing);

}  // namespace program
}  // namespace transnn
