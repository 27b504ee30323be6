#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "settings/toml.hpp"
#include "transnn/settings.hpp"

// Experiment files of earlier releases.
namespace transnn::program::migrations {

/// Removes the keys that no longer exist, and gives a notice for each.
std::vector<std::string> drop_retired_keys(std::vector<TomlEntry>& entries);

/// If an earlier release wrote `toml`, gives its experiment that release's defaults and its
/// reading of the network, and appends a notice that lists them.
void keep_stored_meaning(Experiment& experiment, std::string_view toml);

}  // namespace transnn::program::migrations
