// How a scenario's keys replace or join the experiment's own.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/messages.hpp"
#include "settings/measure_keys.hpp"
#include "settings/settings.hpp"
#include "support/convert.hpp"

namespace transnn::program {
namespace {

const Value::Entries& entries_in(const Value& table) {
  static const Value::Entries none;
  return table.as<Value::Entries>() != nullptr ? *table.as<Value::Entries>() : none;
}

// It says what an infection does to S, and has every state that it leads to.
bool is_whole_disease(const Value& states) {
  const auto has_all = [&](const Value& branches) {
    const auto* name = branches.as<std::string>();
    return name != nullptr ? !states[*name].is_null()
                           : std::ranges::none_of(entries_in(branches), [&](const auto& branch) {
                               return states[branch.name].is_null();
                             });
  };
  return !states["S"]["caught"].is_null() &&
         std::ranges::all_of(entries_in(states), [&](const Named<Value>& state) {
           return state.value != false && has_all(state.value["caught"]) &&
                  has_all(state.value["next"]);
         });
}

// A table that could stand on its own replaces the experiment's. Any other joins it.
bool joins(const Key& key, const Value& base, const Value& own) {
  constexpr auto qualifiers = std::to_array<std::string_view>(
      {"values", "default", "mean", "sd", "at_least", "per", "within", "found"});
  if (own.as<Value::Entries>() == nullptr) return false;
  if (key.name == "states") return !is_whole_disease(own);
  if (key.kind == Kind::table || key.name == "values") return true;
  return key.kind != Kind::node_set && base.as<Value::Entries>() != nullptr &&
         std::ranges::all_of(entries_in(own), [&](const Named<Value>& entry) {
           return std::ranges::count(qualifiers, entry.name) > 0;
         });
}

// `key` has the rules of the scenario's value. Null stands for a key that is removed.
Value joined_value(const Key& key, const Value& base, const Value& own) {
  if (key.is_removable && own == false) return {};
  if (own.as<Value::Entries>() == nullptr) return own;
  const bool joining = joins(key, base, own);
  Value::Entries entries = joining ? entries_in(base) : Value::Entries();
  for (const auto& [name, value] : entries_in(own)) {
    Value* entry = find_named(entries, name);
    if (entry == nullptr) entry = &entries.emplace_back(Named<Value>{name}).value;
    const Key* part = key.part(name);
    *entry = part != nullptr ? joined_value(*part, *entry, value) : value;
  }
  std::erase_if(entries, [](const Named<Value>& entry) { return entry.value.is_null(); });
  return entries;
}

void require_known_measures(const Experiment& baseline, const Value& measures) {
  std::vector<std::string> known;
  for (const auto& measure : baseline.measures) known.push_back(measure.name);
  for (const auto& [name, value] : entries_in(measures)) {
    if (value != false || std::ranges::count(known, name) > 0) continue;
    const std::string key = fmt::format("measures.{}", name);
    Origin{}.refuse(key, fmt::format("{} is removed, but the experiment has no such measure{}", key,
                                     files::suggestion(name, known)));
  }
}

// As where processes are swept, the experiment's keys for another disease or start are left out.
void drop_idle_keys(Experiment& own, const Value& scenario) {
  for (const Key& key : keys()) {
    const bool idle = key.name == "initial.among" ? !own.initial.count : !in_scope(own, key.scope);
    const bool changeable = key.table() == "model" || key.table() == "initial";
    if (idle && changeable && scenario[key.table()][key.leaf()].is_null()) remove_key(own, key);
  }
}

}  // namespace

void join_keys(Experiment& own, const std::string& prefix, const Value& changes,
               std::initializer_list<const char*> tables) {
  std::vector<Change> joined;
  for (const char* table : tables) {
    for (const auto& [leaf, value] : entries_in(changes[table])) {
      const Key key = find_key(fmt::format("{}.{}", table, leaf));
      const std::string name = fmt::format("{}.{}", prefix, key.name);
      joined.push_back({key.name, joined_value(*find_rules(name), key.get(own), value),
                        origin_of(own, name).where});
    }
  }
  apply_changes(own, joined);
  drop_idle_keys(own, changes);
}

Experiment scenario_experiment(const Experiment& baseline, std::string_view name) {
  Experiment own = baseline;
  own.name = fmt::format("{}, scenario {}", baseline.name, name);
  own.description.clear();
  own.command = "transnn run experiment.toml";
  own.stored_inputs.clear();
  const std::string prefix = fmt::format("scenarios.{}", name);
  const Value scenario = find_key(prefix).get(baseline);
  join_keys(own, prefix, scenario, {"model", "initial"});
  if (const Value& measures = scenario["measures"]; !measures.is_null()) {
    require_known_measures(baseline, measures);
    own.measures =
        entries_in(joined_value(*find_rules(prefix + ".measures"), baseline.measures, measures));
  }
  for (const char* key : {"scenarios", "validate.bound", "validate.require_bound"}) {
    remove_key(own, find_key(key));
  }
  return checked_experiment(std::move(own));
}

}  // namespace transnn::program
