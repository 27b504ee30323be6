// Text and values become a typed `Experiment` here.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "migrations/experiments.hpp"
#include "settings/grid.hpp"
#include "settings/settings.hpp"
#include "settings/toml.hpp"
#include "settings/written.hpp"

namespace transnn {
namespace {

using namespace program;

Key key_of_entry(std::string_view name, const Origin& origin) {
  if (name.starts_with(sweep_prefix)) name.remove_prefix(sweep_prefix.size());
  return find_key(name, origin);
}

void set_entry(Experiment& experiment, std::string_view name, const Value& value,
               const Origin& origin) {
  const Key key = key_of_entry(name, origin);
  if (name.starts_with(sweep_prefix)) {
    std::vector<Axis>& sweep = experiment.sweep;
    const auto known = std::find_if(sweep.begin(), sweep.end(),
                                    [&](const Axis& axis) { return axis.key == key.name; });
    Axis axis = make_axis(key, value, origin);
    (known != sweep.end() ? *known : sweep.emplace_back()) = std::move(axis);
  } else {
    key.set(experiment, checked_value(key, value, origin));
  }
  experiment.origins[key.name] = experiment.origins[key.row] = origin.where;
}

std::string first_comment(std::string_view text) {
  if (text.starts_with(written_heading)) text.remove_prefix(text.find('\n') + 1);
  if (!text.starts_with('#')) return "";
  const std::string_view line = text.substr(0, text.find('\n'));
  return std::string(line.substr(std::min(line.find_first_not_of("# "), line.size())));
}

// Another kind of network takes with it the keys that described the old one.
void remove_network(Experiment& experiment, const std::set<std::string>& kept) {
  experiment.network.loaded.reset();
  for (const Key& key : keys()) {
    if (key.decides == Decides::network && !kept.contains(key.name)) remove_key(experiment, key);
  }
}

void remove_rivals(Experiment& experiment, const Key& key, const std::set<std::string>& changed) {
  if (key.group.empty()) return;
  for (const Key& rival : keys()) {
    if (rival.group != key.group || changed.contains(rival.name)) continue;
    if (key.group == "network" && (mentions(experiment, rival) || experiment.network.loaded)) {
      remove_network(experiment, changed);
    }
    remove_key(experiment, rival);
  }
}

// Another process takes with it the keys that a preset or a default gave for the old one.
void remove_unused_rates(Experiment& experiment, const std::set<std::string>& changed) {
  for (const Key& key : keys()) {
    const bool from_preset = origin_of(experiment, key.name).where.starts_with("preset ");
    const bool idle = key.table() != "network" && !in_scope(experiment, key.scope);
    if (idle && !changed.contains(key.name) &&
        (from_preset || key.get(experiment) == key.fallback)) {
      remove_key(experiment, key);
    }
  }
}

}  // namespace

Experiment parse_experiment(std::string_view toml, const std::string& file_name,
                            const std::filesystem::path& folder) {
  Experiment experiment{.description = first_comment(toml)};
  std::vector<TomlEntry> entries = parse_toml(toml, file_name);
  experiment.notices = migrations::drop_retired_keys(entries);
  for (const TomlEntry& entry : entries) {
    const Origin origin{fmt::format("{}:{}", file_name, entry.line), folder};
    const bool known_table = entry.name == "sweep" ||
                             std::any_of(keys().begin(), keys().end(),
                                         [&](const Key& key) { return key.table() == entry.name; });
    if (known_table && entry.value == Value::Entries{}) continue;
    set_entry(experiment, entry.name, entry.value, origin);
  }
  if (toml.starts_with(written_heading)) experiment.stored_in = folder.empty() ? "." : folder;
  experiment.stored_inputs = stored_inputs(toml);
  migrations::keep_stored_meaning(experiment, toml);
  return experiment;
}

void apply_changes(Experiment& experiment, std::span<const Change> changes) {
  std::set<std::string> changed;
  for (const Change& change : changes) {
    const Origin origin{change.origin};
    const Key key = key_of_entry(change.key, origin);
    if (change.value.is_null()) {
      remove_key(experiment, key);
      continue;
    }
    changed.insert(key.row);
    remove_rivals(experiment, key, changed);
    if (!change.key.starts_with(sweep_prefix)) forget_key(experiment, key.name);
    set_entry(experiment, change.key, change.value, origin);
  }
  if (changed.contains("model.process") || changed.contains("model.states")) {
    remove_unused_rates(experiment, changed);
  }
  if (changed.contains("model.infectious_period") && !changed.contains("model.reinfection")) {
    remove_key(experiment, find_key("model.reinfection"));
  }
}

void set_key(Experiment& experiment, std::string key, Value value) {
  const Change change{std::move(key), std::move(value)};
  apply_changes(experiment, {&change, 1});
}

void set_network(Experiment& experiment, LoadedNetwork network) {
  remove_network(experiment, {});
  experiment.network.loaded = std::make_shared<const LoadedNetwork>(std::move(network));
}

}  // namespace transnn
