#include "settings/written.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "settings/settings.hpp"
#include "support/convert.hpp"
#include "transnn/text.hpp"

namespace transnn {

template <typename Visit>
void fields(Axis& axis, Visit& visit) {
  visit("key", axis.key);
  visit("values", axis.values);
  visit("shown", axis.shown);
  visit("scale", axis.scale);
}

namespace {

using namespace program;

constexpr std::string_view input_mark = "\n# input ";

// The keys with one value, given or by default.
std::vector<std::pair<const Key*, Value>> resolved_values(const Experiment& experiment) {
  const bool controlled = has_control(experiment);
  const bool sized = experiment.sampling.half_width.has_value() ||
                     axis_of(experiment, "sampling.half_width") != nullptr;
  std::vector<std::pair<const Key*, Value>> resolved;
  for (const Key& key : keys()) {
    Value value = key.get(experiment);
    if (key.name == "sampling.trajectories" && value.is_null() && !sized) {
      value = default_trajectories;
    }
    const bool applies = in_scope(experiment, key.scope) &&
                         (key.table() != "control" || controlled) &&
                         (key.name != "output.points" || !experiment.sweep.empty());
    if (applies && !value.is_null() && axis_of(experiment, key.name) == nullptr) {
      resolved.emplace_back(&key, std::move(value));
    }
  }
  return resolved;
}

Value brief(const Value& value) {
  constexpr std::size_t most = 50;
  std::size_t size = 0;
  if (const auto* list = value.as<Value::List>()) size = list->size();
  if (const auto* entries = value.as<Value::Entries>()) size = entries->size();
  return size > most ? fmt::format("{} entries", size) : value;
}

}  // namespace

std::string toml_text(const Experiment& experiment) {
  std::string text = fmt::format("{} {}\n", written_heading, TRANSNN_VERSION);
  if (!experiment.description.empty()) text += "# " + terminal_safe(experiment.description) + "\n";
  std::string_view table;
  for (const auto& [key, value] : resolved_values(experiment)) {
    if (key->table() != table) text += fmt::format("\n[{}]\n", key->table());
    table = key->table();
    text += fmt::format("{} = {}\n", key->leaf(), toml_text(value));
  }
  if (!experiment.sweep.empty()) text += "\n[sweep]\n";
  for (const Axis& axis : experiment.sweep) {
    const Value::Entries range = {{"from", axis.values.front()},
                                  {"to", axis.values.back()},
                                  {"count", axis.values.size()},
                                  {"scale", axis.scale}};
    text += fmt::format("\"{}\" = {}\n", axis.key,
                        toml_text(axis.scale == "list" ? Value(axis.values) : Value(range)));
  }
  if (experiment.stored_inputs.empty()) return text;
  text += "\n# Hashes of the input files, by which a later run notices that one has changed.";
  for (const auto& [key, hash] : experiment.stored_inputs) {
    text += fmt::format("{}{} {}", input_mark, key, hash);
  }
  return text + "\n";
}

bool program::is_from_release_1_0(std::string_view toml) {
  return toml.starts_with(std::string(written_heading) + " 1.0.");
}

std::vector<Named<std::string>> program::stored_inputs(std::string_view toml) {
  std::vector<Named<std::string>> inputs;
  if (!toml.starts_with(written_heading)) return inputs;
  for (std::size_t at = 0; (at = toml.find(input_mark, at)) != toml.npos;) {
    at += input_mark.size();
    const std::string_view line = toml.substr(at, toml.find_first_of("\r\n", at) - at);
    const std::size_t space = line.find(' ');
    inputs.push_back({std::string(line.substr(0, space)), std::string(line.substr(space + 1))});
  }
  return inputs;
}

Value program::settings_value(const Experiment& experiment) {
  std::vector<Named<Value::Entries>> tables;
  const auto add = [&](std::string_view table, std::string_view name, const Value& value) {
    if (tables.empty() || tables.back().name != table) tables.push_back({std::string(table)});
    tables.back().value.push_back({std::string(name), brief(value)});
  };
  for (const auto& [key, value] : resolved_values(experiment))
    add(key->table(), key->leaf(), value);
  for (const Axis& axis : experiment.sweep) add("sweep", axis.key, axis.shown);
  return to_value(tables);
}

Value program::experiment_to_stored(const Experiment& experiment) {
  Value::Entries values;
  for (const Key& key : keys()) {
    if (has_value(experiment, key)) values.push_back({key.name, key.get(experiment)});
  }
  return Value::Entries{{"name", experiment.name},
                        {"description", experiment.description},
                        {"command", experiment.command},
                        {"values", std::move(values)},
                        {"sweep", to_value(experiment.sweep)}};
}

Experiment program::experiment_from_stored(const Value& stored, const std::string& where) {
  Experiment experiment;
  FieldReader read{stored};
  read("name", experiment.name);
  read("description", experiment.description);
  read("command", experiment.command);
  read("sweep", experiment.sweep);
  for (const auto& [name, value] : expect<Value::Entries>(stored["values"])) {
    const Key& key = find_key(name, {where});
    key.set(experiment, checked_value(key, value, {where}));
    experiment.origins[name] = where;
  }
  for (const Axis& axis : experiment.sweep) experiment.origins[axis.key] = where;
  return experiment;
}

}  // namespace transnn
