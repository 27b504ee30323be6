#include "settings/presets.hpp"

#include <fmt/format.h>

#include "embedded/presets.hpp"
#include "support/files.hpp"
#include "support/words.hpp"
#include "transnn/text.hpp"

namespace transnn {
namespace {

using namespace program;

constexpr std::size_t max_experiment_bytes = std::size_t{256} << 20;

std::map<std::string, std::string_view> presets_by_name() {
  std::map<std::string, std::string_view> texts;
  for (const auto& [file, text] : embedded::presets) texts[fs::path(file).stem()] = text;
  return texts;
}

std::string preset_suggestion(const std::string& name) {
  std::vector<std::string> names;
  for (const auto& preset : presets_by_name()) names.push_back(preset.first);
  return suggestion(name, names);
}

}  // namespace

Preset program::find_preset(const std::string& name) {
  const auto texts = presets_by_name();
  if (!texts.contains(name)) {
    throw InputError(fmt::format("there is no preset \"{}\"; {}", name, preset_suggestion(name)));
  }
  return {name, parse_experiment(texts.at(name), name).description, texts.at(name)};
}

bool program::is_preset(const std::string& name) {
  std::error_code unreadable;
  return presets_by_name().contains(name) && !fs::is_regular_file(name, unreadable);
}

std::vector<Preset> presets() {
  std::vector<Preset> all;
  for (const auto& preset : presets_by_name()) all.push_back(find_preset(preset.first));
  return all;
}

Experiment load_experiment(const std::string& preset_or_file) {
  const fs::path file = preset_or_file;
  Experiment experiment;
  if (is_preset(preset_or_file)) {
    experiment = parse_experiment(find_preset(preset_or_file).toml, "preset " + preset_or_file);
  } else if (!file.has_extension() && !file.has_parent_path() && !is_present(file)) {
    throw InputError(fmt::format("there is no preset or file \"{}\"; {}", preset_or_file,
                                 preset_suggestion(preset_or_file)));
  } else {
    // A pipe has no folder of its own, so its paths start from the current one.
    const std::string text = read_text(file, max_experiment_bytes).content;
    experiment =
        parse_experiment(text, preset_or_file, fs::is_regular_file(file) ? file.parent_path() : "");
    if (experiment.origins.empty()) {
      throw InputError(preset_or_file +
                       " holds no settings; transnn presets paper prints a file to start from");
    }
  }
  experiment.name = file.stem();
  experiment.command = "transnn run " + shell_word(preset_or_file);
  return experiment;
}

}  // namespace transnn
