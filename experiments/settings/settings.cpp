#include "settings/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "settings/disease_keys.hpp"
#include "settings/grid.hpp"
#include "settings/members.hpp"

namespace transnn::program {
namespace {

bool some_process(const Experiment& experiment, bool ProcessRow::*trait, bool wanted = true) {
  if (has_own_states(experiment)) return trait == &ProcessRow::immunity && wanted;
  const Value::List names = values_of(experiment, find_key("model.process"));
  return std::any_of(names.begin(), names.end(), [&](const Value& name) {
    return row_of(from_value<Process>(name)).*trait == wanted;
  });
}

// Returns the key that gives the network.
std::string require_one_of_each_group(const Experiment& experiment) {
  std::map<std::string_view, std::string> chosen;
  if (experiment.network.loaded) chosen["network"] = "a network in memory";
  for (const Key& key : keys()) {
    if (key.group.empty() || !mentions(experiment, key)) continue;
    const auto [rival, is_first] = chosen.emplace(key.group, key.name);
    if (is_first) continue;
    const std::string where = origin_of(experiment, rival->second).where;
    origin_of(experiment, key.name)
        .refuse(key.name,
                fmt::format("{} cannot go with {}{}", key.name, rival->second,
                            where.empty() ? "" : " (" + where + ")"),
                {advice("keep one of them")});
  }
  if (chosen.contains("network")) return chosen["network"];
  throw InputError(
      Refusal{.key = "network.file",
              .problem = "no network is given",
              .remedies = {{{{"network.file"}}},
                           {{{"network.links"}}},
                           {{{"network.generator"}}},
                           advice("start from a preset (transnn presets lists them)")}});
}

[[noreturn]] void refuse_scope(const Experiment& experiment, const Key& key,
                               const std::string& source) {
  std::string subject = "a network given by " + source;
  std::vector remedies{advice("remove it")};
  if (key.table() == "model" && has_own_states(experiment)) {
    subject = "model.states, whose states have their own periods";
  } else if (key.table() != "network") {
    subject = axis_of(experiment, "model.process") != nullptr
                  ? "any of the swept processes"
                  : fmt::format("the process {}", row_of(experiment.model.process).name);
    remedies.push_back({{{"model.process"}}, "", "change"});
  }
  origin_of(experiment, key.name)
      .refuse(key.name, fmt::format("{} does not apply to {}", key.name, subject),
              std::move(remedies));
}

// A run without an experiment file is named after its network.
std::string network_name(const NetworkKeys& network) {
  const std::filesystem::path file =
      network.file.extension() == ".gz" ? network.file.stem() : network.file;
  return file.empty() ? network.generator : file.stem().string();
}

}  // namespace

const Axis* axis_of(const Experiment& experiment, std::string_view key) {
  for (const Axis& axis : experiment.sweep) {
    if (axis.key == key) return &axis;
  }
  return nullptr;
}

bool has_value(const Experiment& experiment, const Key& key) {
  const Value value = key.get(experiment);
  return !value.is_null() && (experiment.origins.contains(key.name) || value != key.fallback);
}

bool mentions(const Experiment& experiment, const Key& key) {
  const auto sweeps_it = [&](const Axis& axis) { return is_within(axis.key, key.name); };
  return std::ranges::any_of(experiment.sweep, sweeps_it) || has_value(experiment, key);
}

Value::List values_of(const Experiment& experiment, const Key& key) {
  const Axis* axis = axis_of(experiment, key.name);
  return axis != nullptr ? axis->values : Value::List(1, key.get(experiment));
}

Origin origin_of(const Experiment& experiment, std::string_view key) {
  const auto& origins = experiment.origins;
  if (const auto found = origins.find(key); found != origins.end()) return {found->second};
  const auto part = origins.lower_bound(fmt::format("{}.", key));
  if (part != origins.end() && is_within(part->first, key)) return {part->second};
  const std::string_view outer = key.substr(0, key.rfind('.'));
  return outer != key && find_row(outer) != nullptr ? origin_of(experiment, outer) : Origin{};
}

void forget_key(Experiment& experiment, std::string_view key) {
  std::erase_if(experiment.origins, [&](const auto& known) { return is_within(known.first, key); });
  std::erase_if(experiment.sweep, [&](const Axis& axis) { return is_within(axis.key, key); });
}

void remove_key(Experiment& experiment, const Key& key) {
  key.set(experiment, {});
  forget_key(experiment, key.name);
}

bool in_scope(const Experiment& experiment, Scope scope) {
  const NetworkKeys& network = experiment.network;
  const bool generated =
      !network.generator.empty() || axis_of(experiment, "network.generator") != nullptr;
  switch (scope) {
    case Scope::any:
      return true;
    case Scope::named_network:
      return !network.loaded;
    case Scope::generated:
      return generated;
    case Scope::file:
      return !network.file.empty() || axis_of(experiment, "network.file") != nullptr ||
             !network.layers.empty() || std::ranges::any_of(experiment.sweep, [](const Axis& axis) {
               return is_within(axis.key, "network.layers");
             });
    case Scope::file_or_links:
      return !generated && !network.loaded;
    case Scope::named_process:
      return !has_own_states(experiment);
    case Scope::no_immunity:
    case Scope::immunity:
      return some_process(experiment, &ProcessRow::immunity, scope == Scope::immunity);
    case Scope::latency:
      return some_process(experiment, &ProcessRow::latency);
    case Scope::waning:
      break;
  }
  return some_process(experiment, &ProcessRow::waning);
}

bool has_control(const Experiment& experiment) {
  return std::any_of(keys().begin(), keys().end(), [&](const Key& key) {
    return key.table() == "control" && mentions(experiment, key);
  });
}

bool shapes_network(std::string_view key) {
  const Key* row = find_row(key);
  return row != nullptr && row->decides == Decides::network;
}

Experiment checked_experiment(Experiment experiment) {
  for (const Key& key : keys()) {
    if (!has_value(experiment, key)) continue;
    key.set(experiment, checked_value(key, key.get(experiment), origin_of(experiment, key.name)));
  }
  for (Axis& axis : experiment.sweep) {
    const Origin origin = origin_of(experiment, axis.key);
    Axis checked = make_axis(find_key(axis.key), axis.values, origin);
    axis.values = std::move(checked.values);
    if (axis.shown.size() != axis.values.size()) axis.shown = std::move(checked.shown);
  }
  const std::string source = require_one_of_each_group(experiment);
  for (const Key& key : keys()) {
    if (mentions(experiment, key) && !in_scope(experiment, key.scope))
      refuse_scope(experiment, key, source);
  }
  settle_disease_keys(experiment);
  if (experiment.name.empty()) experiment.name = network_name(experiment.network);
  if (experiment.name.find_first_not_of('.') == std::string::npos) experiment.name = "run";
  if (experiment.command.empty()) experiment.command = "transnn run experiment.toml";
  return experiment;
}

}  // namespace transnn::program
