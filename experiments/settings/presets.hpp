#pragma once

#include <string>
#include <string_view>

#include "settings/settings.hpp"

namespace transnn::program {

/// A line a preset: its name and its question.
std::string preset_list();

/// A preset's TOML. Throws `InputError` for an unknown name.
std::string_view preset_text(const std::string& name);

bool is_preset(const std::string& name);

/// The settings of an experiment file or, where there is no such file, of a preset.
/// Throws `InputError`.
Settings load_settings(const std::string& preset_or_file);

}  // namespace transnn::program
