#include "migrations/experiments.hpp"

#include <algorithm>
#include <cmath>

#include "inspect/inspect.hpp"
#include "plan/clock.hpp"
#include "plan/model.hpp"
#include "plan/source.hpp"
#include "results/names.hpp"
#include "settings/settings.hpp"
#include "settings/written.hpp"
#include "support/convert.hpp"
#include "support/files.hpp"
#include "support/words.hpp"

namespace transnn::program::migrations {
namespace {

bool sweeps_network(const Experiment& experiment) {
  return std::ranges::any_of(experiment.sweep, shapes_network, &Axis::key);
}

bool has_notice(const Value& description, std::string_view phrase) {
  return json_text(description["notices"]).find(phrase) != std::string::npos;
}

double number_or(const Value& value, const Value& fallback) {
  return value.number().value_or(fallback.number().value_or(0));
}

void spell_out_times(Experiment& experiment, const Value& description) {
  const Value& time = description["time"];
  NetworkKeys& network = experiment.network;
  fill_in(experiment, {{"network.window", number_or(time["window"], time["default_window"])}});
  // Contacts were never merged, whatever this key said.
  if (!network.duplicates.empty()) set_key(experiment, "network.duplicates", "keep");
  const auto is_swept = [&](const char* key) { return axis_of(experiment, key) != nullptr; };
  if (is_swept("network.end") || !network.end_text.empty() ||
      (!network.end && !network.repeat && !is_swept("network.repeat"))) {
    return;
  }
  if (!is_swept("network.window") && !is_swept("network.start")) {
    return set_key(experiment, "network.end", span_end(description, network, network.end));
  }
  // Every window then ends with the step of the last contact.
  const double margin = number_or(time["lasting"], 0) > 0 ? 0 : 1e-3;
  fill_in(experiment, {{"network.end", number_or(time["last"], 0) +
                                           margin * number_or(time["default_window"], 1)}});
}

Value::List old_policies(const Experiment& experiment, const Value& description) {
  Value::List names = {"none", "transnn", "infected", "degree"};
  if (description["nodes"].number() <= 10) names = {"none", "mdp", "transnn", "receding"};
  if (experiment.model.process != Process::sis) names = {"none", "infected", "ring"};
  if (!experiment.control.schedule.empty()) names.emplace_back("schedule");
  return names;
}

// The summary beside the file holds the reading, unless the file now names another network.
Value stored_description(const Experiment& experiment) {
  const Value summary = summary_in(experiment.stored_in);
  const auto* file = summary["settings"]["network"]["file"].as<std::string>();
  const bool same =
      fs::path(file != nullptr ? *file : "").filename() == experiment.network.file.filename();
  return same ? summary["network"] : Value();
}

// Null if today's reader refuses the file, as the run then will.
Value present_description(const Experiment& experiment) {
  try {
    const auto loaded = load_network(experiment, memory_limit(), {});
    return network_description(*loaded, timing_settings(experiment, *loaded));
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

bool is_retired(std::string_view key) { return key == "sampling.draws" || key == "network.rules"; }

std::vector<std::string> drop_retired_keys(std::vector<TomlEntry>& entries) {
  std::vector<std::string> notices;
  std::erase_if(entries, [&](const TomlEntry& entry) {
    const std::string key =
        entry.name.substr(entry.name.starts_with(sweep_prefix) ? sweep_prefix.size() : 0);
    if (!is_retired(key)) return false;
    notices.push_back(
        fmt::format("{} is dropped, since this release has one {}", key,
                    key == "network.rules"
                        ? "reader"
                        : "sampler: a seed gives other counts than before, by the same law"));
    return true;
  });
  return notices;
}

std::vector<Change> reading_of(const Value& description) {
  std::vector<Change> changes = {{"network.format", description["format"]},
                                 {"network.member", description["member"]}};
  // What was assumed then is asked for now.
  for (const auto& [phrase, change] : std::vector<Named<Change>>{
           {"Windows-1252", {"network.encoding", "windows-1252"}},
           {"there are nodes labelled", {"network.sentinels", Value::List()}},
           {" declares ", {"network.incomplete", true}},
           {"durations are taken to be in seconds", {"network.duration_unit", "seconds"}},
           {"times are taken to be in seconds", {"network.time_unit", "seconds"}},
           {"all on one day", {"network.overnight", false}},
           {"as ending the next day", {"network.overnight", true}}}) {
    if (has_notice(description, phrase)) changes.push_back(change);
  }
  const bool is_list = description["format"] == "edge-list";
  // A graph file may mix directions, which no value of the key says.
  if (is_list || description["format"] == "matrix") {
    changes.push_back({"network.directed", description["directed"]});
  }
  auto columns = description["columns"].is_null() ? Value::List()
                                                  : expect<Value::List>(description["columns"]);
  if (columns.empty()) return changes;
  // A graph file's attributes now stand in the order of their names.
  if (!is_list)
    std::ranges::sort(columns, {}, [](const Value& one) { return toml_text(one["name"]); });
  Value::List roles;
  for (const Value& column : columns) roles.push_back(column["role"]);
  changes.push_back({"network.columns", roles});
  if (!is_list) return changes;
  changes.push_back({"network.separator", description["separator"]});
  // Names may come from a comment too, so they prove no header.
  if (std::ranges::all_of(columns, [](const Value& one) { return one["name"].is_null(); })) {
    changes.push_back({"network.header", false});
  }
  return changes;
}

void spell_out_defaults(Experiment& experiment, const Value& description) {
  fill_in(experiment, {{"model.recovery", "self-loops"}});
  if (description.is_null()) return;
  if (has_control(experiment)) {
    fill_in(experiment, {{"control.policies", old_policies(experiment, description)}});
  }
  if (description["time"].is_null()) return remove_time_keys(experiment);
  spell_out_times(experiment, description);
}

void remove_time_keys(Experiment& experiment) {
  if (sweeps_network(experiment)) return;
  for (const char* leaf :
       {"window", "start", "end", "repeat", "dates", "timezone", "duration_unit", "lasting"}) {
    remove_key(experiment, find_key(std::string("network.") + leaf));
  }
}

double span_end(const Value& description, const NetworkKeys& network, std::optional<double> end) {
  const Value& time = description["time"];
  const double start = network.start.value_or(number_or(time["start"], time["first"]));
  const double window = network.window.value_or(number_or(time["window"], time["default_window"]));
  // The span was a whole number of steps. The slack forgives the rounding of decimal times.
  constexpr double slack = 1e-6;
  if (!end) {
    const double last = (number_or(time["last"], 0) - start) / window;
    const bool described = time["start"] == start && time["window"] == window;
    return start +
           window * (described ? number_or(time["steps"], 1) : std::floor(last + slack) + 1);
  }
  const double steps = (*end - start) / window;
  return std::abs(steps - std::round(steps)) < slack ? *end : start + window * std::ceil(steps);
}

void fill_in(Experiment& experiment, const std::vector<Change>& changes) {
  for (const Change& change : changes) {
    const Key key = find_key(change.key);
    if (change.value.is_null() || mentions(experiment, key)) continue;
    if (in_scope(experiment, key.scope)) apply_changes(experiment, {&change, 1});
  }
}

Value::Entries changes_between(const Experiment& before, const Experiment& after) {
  Value::Entries changes;
  for (const Key& key : keys()) {
    const Value::List both = {key.get(before), key.get(after)};
    if (both.front() != both.back()) changes.push_back({key.name, both});
  }
  return changes;
}

std::string changes_notice(const Value::Entries& changes) {
  constexpr std::size_t most_characters = 80;
  std::vector<std::string> parts;
  for (const auto& [key, both] : changes) {
    const Value& value = expect<Value::List>(both).at(1);
    const std::string text = toml_text(value);
    parts.push_back(value.is_null()                 ? "no " + key
                    : text.size() > most_characters ? key
                                                    : spelled({key, text}));
  }
  return "the release that stored this had other defaults, which are kept by " +
         listed(parts, "and");
}

Value summary_in(const fs::path& folder) {
  if (first_bytes(folder / summary_file, 1).empty()) return {};
  try {
    return parse_json(read_bytes(folder / summary_file));
  } catch (const Damaged&) {
    return {};
  }
}

void keep_stored_meaning(Experiment& experiment, std::string_view toml) {
  const auto is_from = [&](const char* release) {
    return toml.starts_with(fmt::format("{} {}.", written_heading, release));
  };
  if (!is_from("1.0") && !is_from("1.1")) return;
  const Experiment written = experiment;
  Value description = stored_description(experiment);
  if (description.is_null()) {
    description = present_description(experiment);
  } else if (!sweeps_network(experiment)) {
    fill_in(experiment, reading_of(description));
  }
  spell_out_defaults(experiment, description);
  // Open spells ended with the file's last time, even within a step.
  if (!mentions(written, find_key("network.end")) && !sweeps_network(experiment) &&
      has_notice(description, "one with no end until")) {
    set_key(experiment, "network.end", description["time"]["last"]);
  }
  // `require_stored_network` needs the checkpoint, and knows only a sweep's first network.
  if (mentions(experiment, find_key("network.file")) &&
      (sweeps_network(experiment) || !is_present(experiment.stored_in / checkpoint_file))) {
    experiment.notices.emplace_back(
        "nothing beside this file proves that its network is read as it was when it was stored; "
        "check that with transnn inspect");
  }
  const Value::Entries changes = changes_between(written, experiment);
  if (!changes.empty()) experiment.notices.push_back(changes_notice(changes));
}

}  // namespace transnn::program::migrations
