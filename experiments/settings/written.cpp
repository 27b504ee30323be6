#include "settings/written.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "settings/functions.hpp"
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

using Tables = std::vector<Named<Value::Entries>>;

// The keys with one value, given or by default. A row such as "measures" is a table of its own.
Tables resolved_tables(const Experiment& experiment) {
  const bool controlled = has_control(experiment);
  // With these keys, each point of a sweep chooses its own number of trajectories.
  const bool sized = std::ranges::any_of(
      std::array{"sampling.half_width", "given.tests", "given.counts"}, [&](const char* key) {
        return has_value(experiment, find_key(key)) || axis_of(experiment, key) != nullptr;
      });
  Tables tables;
  for (const Key& key : keys()) {
    Value value = key.get(experiment);
    if (key.name == "sampling.trajectories" && value.is_null() && !sized) {
      value = default_trajectories;
    }
    const bool applies = in_scope(experiment, key.scope) &&
                         (key.table() != "control" || controlled) &&
                         (key.name != "output.points" || !experiment.sweep.empty());
    if (!applies || value.is_null() || axis_of(experiment, key.name) != nullptr) continue;
    if (key.name == key.table()) {
      tables.push_back({key.name, expect<Value::Entries>(value)});
      continue;
    }
    if (tables.empty() || tables.back().name != key.table())
      tables.push_back({std::string(key.table())});
    tables.back().value.push_back({std::string(key.leaf()), std::move(value)});
  }
  return tables;
}

std::string toml_line(const std::string& name, const Value& value) {
  const bool bare =
      !name.empty() && name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == name.npos;
  return fmt::format("{} = {}\n", bare ? name : toml_text(name), toml_text(value));
}

Value brief(const Value& value) {
  constexpr std::size_t most = 50;
  std::size_t size = 0;
  std::size_t width = 0;
  const auto count = [&](const Value& entry) {
    ++size;
    if (const auto* row = entry.as<Value::List>()) width = std::max(width, row->size());
  };
  if (const auto* list = value.as<Value::List>()) std::ranges::for_each(*list, count);
  if (const auto* entries = value.as<Value::Entries>()) {
    std::ranges::for_each(*entries, count, &Named<Value>::value);
  }
  if (std::max(size, width) > most) return fmt::format("{} entries", size);
  if (value.as<Value::Entries>() == nullptr) return value;
  Value::Entries parts = *value.as<Value::Entries>();
  for (Named<Value>& part : parts) part.value = brief(part.value);
  return parts;
}

}  // namespace

std::string toml_text(const Experiment& experiment) {
  std::string text =
      fmt::format("{} {}, format {}\n", written_heading, TRANSNN_VERSION, written_format);
  if (!experiment.description.empty()) text += "# " + terminal_safe(experiment.description) + "\n";
  if (!experiment.functions.empty()) text += fmt::format("\n# Note: {}.\n", function_notice);
  for (const auto& [table, entries] : resolved_tables(experiment)) {
    text += fmt::format("\n[{}]\n", table);
    for (const auto& [name, value] : entries) text += toml_line(name, value);
  }
  if (!experiment.sweep.empty()) text += "\n[sweep]\n";
  for (const Axis& axis : experiment.sweep) {
    const Value::Entries range = {{"from", axis.values.front()},
                                  {"to", axis.values.back()},
                                  {"count", axis.values.size()},
                                  {"scale", axis.scale}};
    text += toml_line(axis.key, axis.scale == "list" ? Value(axis.values) : Value(range));
  }
  if (experiment.stored_inputs.empty()) return text;
  text += "\n# Hashes of the input files, by which a later run notices that one has changed.";
  for (const auto& [key, hash] : experiment.stored_inputs) {
    text += fmt::format("{}{} {}", input_mark, key, hash);
  }
  return text + "\n";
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
  Tables tables = resolved_tables(experiment);
  if (!experiment.sweep.empty()) tables.push_back({"sweep"});
  for (const Axis& axis : experiment.sweep) tables.back().value.push_back({axis.key, axis.shown});
  for (auto& table : tables) {
    for (auto& entry : table.value) entry.value = brief(entry.value);
  }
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
    const Key key = find_key(name, {where});
    key.set(experiment, checked_value(key, value, {where}));
    experiment.origins[name] = where;
  }
  for (const Axis& axis : experiment.sweep) experiment.origins[axis.key] = where;
  return experiment;
}

}  // namespace transnn
