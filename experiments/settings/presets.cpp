#include "settings/presets.hpp"

#include <fmt/core.h>

#include "embedded/presets.hpp"
#include "support/files.hpp"
#include "support/words.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

constexpr std::size_t max_experiment_bytes = std::size_t{256} << 20;

std::map<std::string, std::string_view> presets_by_name() {
  std::map<std::string, std::string_view> presets;
  for (const auto& [file, text] : embedded::presets) presets[fs::path(file).stem()] = text;
  return presets;
}

std::string preset_suggestion(const std::string& name) {
  std::vector<std::string> names;
  for (const auto& preset : presets_by_name()) names.push_back(preset.first);
  return suggestion(name, names);
}

}  // namespace

std::string preset_list() {
  std::string lines;
  for (const auto& [name, text] : presets_by_name()) {
    lines += fmt::format("{:<15} {}\n", name, parse_settings(text, name, "").description);
  }
  return lines;
}

bool is_preset(const std::string& name) {
  std::error_code unreadable;
  return presets_by_name().contains(name) && !fs::is_regular_file(name, unreadable);
}

std::string_view preset_text(const std::string& name) {
  const auto presets = presets_by_name();
  if (presets.contains(name)) return presets.at(name);
  throw InputError(fmt::format("there is no preset \"{}\"; {}", name, preset_suggestion(name)));
}

Settings load_settings(const std::string& preset_or_file) {
  const fs::path file = preset_or_file;
  Settings settings;
  if (is_preset(preset_or_file)) {
    settings = parse_settings(preset_text(preset_or_file), "preset " + preset_or_file, "");
  } else if (!file.has_extension() && !file.has_parent_path() && !fs::exists(file)) {
    throw InputError(fmt::format("there is no preset or file \"{}\"; {}", preset_or_file,
                                 preset_suggestion(preset_or_file)));
  } else {
    // A pipe has no folder of its own, so its paths start from the current one.
    const std::string text = read_text(file, max_experiment_bytes).content;
    settings =
        parse_settings(text, preset_or_file, fs::is_regular_file(file) ? file.parent_path() : "");
    if (settings.values.empty() && settings.sweep.empty()) {
      throw InputError(preset_or_file +
                       " holds no settings; transnn presets paper prints a file to start from");
    }
  }
  settings.name = file.stem();
  return settings;
}

}  // namespace transnn::program
