#pragma once

#include <string>

#include "settings/settings.hpp"

// Settings as result folders hold them.
namespace transnn::program {

/// An experiment file with these settings and every default that applies.
std::string settings_toml(const Settings& settings);
/// The same as nested objects, with long lists and tables only counted.
Json settings_json(const Settings& settings);

/// All of `settings`, for a checkpoint, and back.
Json settings_to_stored(const Settings& settings);
Settings settings_from_stored(const Json& stored, const std::string& where);

}  // namespace transnn::program
