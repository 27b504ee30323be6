#include "report/paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "plan/inputs.hpp"
#include "report/html.hpp"
#include "settings/keys.hpp"
#include "settings/short_labels.hpp"

namespace transnn::report {
namespace {

bool names_file(std::string_view key) {
  const program::Key* rules = program::find_rules(key);
  return rules != nullptr && rules->takes_file();
}

std::string_view name_of(std::string_view path) { return path.substr(path.rfind('/') + 1); }

Value without_folders(std::string_view key, const Value& value) {
  const program::Key* rules = program::find_rules(key);
  const auto name = [](const std::string& path) { return std::string(name_of(path)); };
  return rules != nullptr ? program::with_files(*rules, value, name) : value;
}

// Where the path that begins at `first` ends. In quotes, it may hold spaces.
std::size_t path_end(std::string_view text, std::size_t first) {
  const std::size_t word = text.find_last_of(' ', first) + 1;
  const bool quoted =
      text.substr(word, first - word).find_first_of("'\"") != std::string_view::npos;
  return std::min(text.find_first_of(quoted ? "'\"" : " '\"", first), text.size());
}

}  // namespace

std::string setting_text(std::string_view key, const Value& value) {
  if (const auto* list = value.as<Value::List>(); list != nullptr && key.starts_with("sweep.")) {
    const Axis axis{.key = std::string(key.substr(key.find('.') + 1)), .shown = *list};
    Value::List names;
    for (const Value& one : *list) {
      const bool is_path = one.as<std::string>() != nullptr && names_file(axis.key);
      names.push_back(is_path ? swept_text(axis, names.size()) : without_folders(axis.key, one));
    }
    return value_text(names);
  }
  return value_text(without_folders(key, value));
}

std::string swept_text(const Axis& axis, std::size_t position) {
  const Value& value = axis.shown[position];
  if (const auto* number = value.as<double>()) return fmt::format("{:.6g}", *number);
  if (value.as<Value::Entries>() != nullptr || value.as<Value::List>() != nullptr) {
    Value::List values;
    for (const Value& other : axis.shown) values.push_back(without_folders(axis.key, other));
    return shown_label(program::short_labels(values)[position]);
  }
  const std::string text = setting_text(axis.key, value);
  if (value.as<std::string>() == nullptr || !names_file(axis.key)) return shown_label(text);
  const auto is_namesake = [&](const Value& other) {
    const auto* path = other.as<std::string>();
    return path != nullptr && name_of(*path) == text;
  };
  const bool is_unique = std::ranges::count_if(axis.shown, is_namesake) == 1;
  return shown_label(text) + (is_unique ? "" : fmt::format(" ({})", position + 1));
}

PathHider::PathHider(const Provenance& result) {
  std::vector<std::filesystem::path> paths = program::input_files(result.experiment);
  paths.push_back(result.folder);
  for (const std::filesystem::path& path : paths) {
    const std::string folder = path.parent_path().string();
    if (path.is_absolute() && folder.find_first_of(" '\"") != std::string::npos)
      folders_.push_back(folder + '/');
  }
  std::ranges::sort(folders_, std::greater{});
  folders_.erase(std::unique(folders_.begin(), folders_.end()), folders_.end());
}

std::string PathHider::operator()(std::string text) const {
  for (const std::string& folder : folders_) {
    for (std::size_t at = text.find(folder); at != std::string::npos; at = text.find(folder, at)) {
      text.erase(at, folder.size());
    }
  }
  for (std::size_t at = text.find('/'); at != std::string::npos; at = text.find('/', at + 1)) {
    if (at > 0 && std::string_view(" ='\"([,").find(text[at - 1]) == std::string_view::npos)
      continue;
    const std::size_t end = path_end(text, at);
    // A closing slash belongs to the last name.
    if (end > at + 1) text.erase(at, text.rfind('/', end - 2) + 1 - at);
  }
  return text;
}

}  // namespace transnn::report
