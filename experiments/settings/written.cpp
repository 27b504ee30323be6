#include "settings/written.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "settings/toml.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

// Calls `visit(key, value)` for the keys with one value, given or by default.
template <typename Visit>
void for_each_resolved(const Settings& settings, const Visit& visit) {
  for (const Key& key : keys()) {
    const bool has_rival = std::any_of(keys().begin(), keys().end(), [&](const Key& other) {
      return !key.group.empty() && other.group == key.group && settings.mentions(other.name);
    });
    const bool applies = !has_rival && in_scope(settings, key.scope) &&
                         (key.table() != "control" || has_control(settings)) &&
                         (key.name != "output.points" || !settings.sweep.empty());
    const bool single = settings.has(key.name) || (applies && !key.fallback.is_null());
    if (single && settings.axis(key.name) == nullptr) visit(key, settings[key.name]);
  }
}

}  // namespace

std::string settings_toml(const Settings& settings) {
  std::string text = fmt::format("{} {}\n", written_heading, TRANSNN_VERSION);
  if (!settings.description.empty()) text += "# " + terminal_safe(settings.description) + "\n";
  std::string_view table;
  for_each_resolved(settings, [&](const Key& key, const Json& value) {
    if (key.table() != table) text += fmt::format("\n[{}]\n", key.table());
    table = key.table();
    text += fmt::format("{} = {}\n", key.name.substr(table.size() + 1), toml_value(value));
  });
  if (!settings.sweep.empty()) text += "\n[sweep]\n";
  for (const Axis& axis : settings.sweep) {
    const Json range = {{"from", axis.values.front()},
                        {"to", axis.values.back()},
                        {"count", axis.values.size()},
                        {"scale", axis.scale}};
    text += fmt::format("\"{}\" = {}\n", axis.key,
                        toml_value(axis.scale == "list" ? Json(axis.values) : range));
  }
  return text;
}

Json settings_json(const Settings& settings) {
  const auto brief = [](const Json& value) {
    return value.size() > 50 ? Json(fmt::format("{} entries", value.size())) : value;
  };
  Json tables = Json::object();
  for_each_resolved(settings, [&](const Key& key, const Json& value) {
    tables[std::string(key.table())][key.name.substr(key.table().size() + 1)] = brief(value);
  });
  for (const Axis& axis : settings.sweep) tables["sweep"][axis.key] = brief(axis.shown);
  return tables;
}

Json settings_to_stored(const Settings& settings) {
  Json stored = {{"name", settings.name},
                 {"description", settings.description},
                 {"command", settings.command},
                 {"values", Json::object()},
                 {"sweep", Json::array()}};
  for (const auto& [key, setting] : settings.values) stored["values"][key] = setting.value;
  for (const Axis& axis : settings.sweep) {
    stored["sweep"].push_back(
        {{"key", axis.key}, {"values", axis.values}, {"shown", axis.shown}, {"scale", axis.scale}});
  }
  return stored;
}

Settings settings_from_stored(const Json& stored, const std::string& where) {
  Settings settings{stored.at("name"), stored.at("description"), stored.at("command")};
  for (const auto& entry : stored.at("values").items()) {
    settings.values[find_key(entry.key(), {where}).name] = {entry.value(), where};
  }
  for (const Json& axis : stored.at("sweep")) {
    settings.sweep.push_back({axis.at("key"), axis.at("values").get<std::vector<Json>>(),
                              axis.at("shown"), axis.at("scale"), where});
  }
  return settings;
}

}  // namespace transnn::program
