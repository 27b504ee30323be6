#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "transnn/network_file.hpp"
#include "transnn/network_statistics.hpp"

// A generated network is described as a `LoadedNetwork` with an empty `reading`.
namespace transnn {

/// What `transnn inspect` prints, notices included: whole lines that are safe for a terminal.
std::string inspect_text(const LoadedNetwork& loaded, const NetworkStatistics& statistics);

/// The `network` object of summary.json, which `transnn inspect --json` prints.
nlohmann::ordered_json inspect_json(const LoadedNetwork& loaded,
                                    const NetworkStatistics& statistics);

}  // namespace transnn
