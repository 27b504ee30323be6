#include "settings/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "settings/grid.hpp"
#include "settings/toml.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

constexpr std::string_view sweep_prefix = "sweep.";

const Key& key_of_entry(std::string_view name, const Origin& origin) {
  if (name.starts_with(sweep_prefix)) name.remove_prefix(sweep_prefix.size());
  return find_key(name, origin);
}

void set_entry(Settings& settings, std::string_view name, const Json& value, const Origin& origin) {
  const Key& key = key_of_entry(name, origin);
  if (!name.starts_with(sweep_prefix)) {
    settings.values[key.name] = {checked_value(key, value, origin), origin.where};
    return;
  }
  const auto known = std::find_if(settings.sweep.begin(), settings.sweep.end(),
                                  [&](const Axis& axis) { return axis.key == key.name; });
  Axis axis = make_axis(key, value, origin);
  (known != settings.sweep.end() ? *known : settings.sweep.emplace_back()) = std::move(axis);
}

void remove_key(Settings& settings, const std::string& key) {
  settings.values.erase(key);
  std::erase_if(settings.sweep, [&](const Axis& axis) { return axis.key == key; });
}

std::string first_comment(std::string_view text) {
  if (text.starts_with(written_heading)) text.remove_prefix(text.find('\n') + 1);
  if (!text.starts_with('#')) return "";
  const std::string_view line = text.substr(0, text.find('\n'));
  return std::string(line.substr(std::min(line.find_first_not_of("# "), line.size())));
}

// The shell has taken the quotes, so the key decides: 1e3 is a number for one and a label for
// another.
Json command_line_value(const Key& key, const std::string& text, bool swept) {
  const std::optional<Json> toml = parse_toml_value(text);
  if (toml && (swept || toml->is_structured() || text.starts_with('"') || text.starts_with('\''))) {
    return *toml;
  }
  if (key.kind == Kind::path || key.kind == Kind::text || swept) return text;
  if (key.kind == Kind::labels || key.kind == Kind::choices) {
    // [a,b] is what is left of ["a","b"] once the shell has had it.
    const bool bracketed =
        key.kind == Kind::choices && text.starts_with('[') && text.ends_with(']');
    return split_csv_row(bracketed ? text.substr(1, text.size() - 2) : text);
  }
  if (toml) return *toml;
  double number = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), number);
  return parsed.ec == std::errc() && parsed.ptr == text.data() + text.size() ? Json(number)
                                                                             : Json(text);
}

// Another kind of network takes with it the keys that described the old one.
void remove_rivals(Settings& settings, const Key& key, const std::set<std::string>& overridden) {
  if (key.group.empty()) return;
  const bool new_kind = key.group == "network" && !settings.mentions(key.name) &&
                        (settings.mentions("network.file") || settings.mentions("network.links") ||
                         settings.mentions("network.generator"));
  for (const Key& other : keys()) {
    const bool described = other.scope != Scope::any || other.name == "network.directed";
    if (!overridden.contains(other.name) && (other.group == key.group || (new_kind && described))) {
      remove_key(settings, other.name);
    }
  }
}

std::string where_of(const Settings& settings, const std::string& key) {
  const Axis* axis = settings.axis(key);
  return axis != nullptr ? axis->where : settings.values.at(key).where;
}

}  // namespace

const Axis* Settings::axis(std::string_view key) const {
  for (const Axis& known : sweep) {
    if (known.key == key) return &known;
  }
  return nullptr;
}

const Json& Settings::operator[](std::string_view key) const {
  const auto found = values.find(key);
  return found != values.end() ? found->second.value : find_key(key).fallback;
}

Settings parse_settings(std::string_view text, const std::string& file_name,
                        const std::filesystem::path& folder) {
  Settings settings{.description = first_comment(text)};
  for (const TomlEntry& entry : parse_toml(text, file_name)) {
    const Origin origin{fmt::format("{}:{}", file_name, entry.line), folder};
    const bool known_table = entry.name == "sweep" ||
                             std::any_of(keys().begin(), keys().end(),
                                         [&](const Key& key) { return key.table() == entry.name; });
    if (known_table && entry.value == Json::object()) continue;
    set_entry(settings, entry.name, entry.value, origin);
  }
  return settings;
}

void apply_overrides(Settings& settings, const std::vector<Override>& overrides) {
  std::set<std::string> overridden;
  for (const Override& change : overrides) {
    const Origin origin{change.option};
    std::string name = change.name;
    std::erase(name, '"');
    const Key& key = key_of_entry(name, origin);
    const bool swept = name.starts_with(sweep_prefix);
    if (change.text.empty()) {
      remove_key(settings, key.name);
      continue;
    }
    overridden.insert(key.name);
    remove_rivals(settings, key, overridden);
    if (!swept) remove_key(settings, key.name);
    set_entry(settings, name, command_line_value(key, change.text, swept), origin);
  }
}

void require_consistent(const Settings& settings) {
  std::map<std::string_view, std::string> chosen;
  for (const Key& key : keys()) {
    if (!settings.mentions(key.name) || key.group.empty()) continue;
    const auto [rival, is_first] = chosen.emplace(key.group, key.name);
    if (is_first) continue;
    throw InputError(fmt::format("{}: {} cannot go with {} ({}); keep one of them",
                                 where_of(settings, key.name), key.name, rival->second,
                                 where_of(settings, rival->second)));
  }
  if (!chosen.contains("network")) {
    throw InputError(
        "no network is given; use --network FILE, a preset (transnn presets lists them), or an "
        "experiment file with network.file, network.links or network.generator");
  }
  for (const Key& key : keys()) {
    if (!settings.mentions(key.name) || in_scope(settings, key.scope)) continue;
    throw InputError(fmt::format("{}: {} does not apply to a network given by {}; remove it",
                                 where_of(settings, key.name), key.name, chosen["network"]));
  }
}

bool has_control(const Settings& settings) {
  return std::any_of(keys().begin(), keys().end(), [&](const Key& key) {
    return key.table() == "control" && settings.mentions(key.name);
  });
}

std::vector<std::filesystem::path> input_files(const Settings& settings) {
  std::vector<std::filesystem::path> files;
  for (const Key& key : keys()) {
    if (key.kind != Kind::path && key.kind != Kind::node_values) continue;
    const Axis* axis = settings.axis(key.name);
    for (const Json& value : axis ? axis->values : std::vector<Json>(1, settings[key.name])) {
      if (value.is_string()) files.emplace_back(value.get<std::string>());
    }
  }
  return files;
}

bool in_scope(const Settings& settings, Scope scope) {
  if (scope == Scope::any) return true;
  if (scope == Scope::file) return settings.mentions("network.file");
  return settings.mentions("network.generator") == (scope == Scope::generated);
}

}  // namespace transnn::program
