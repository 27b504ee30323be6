#include "plan/scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/probability.hpp"
#include "plan/best_orders.hpp"
#include "plan/measures.hpp"
#include "settings/measure_keys.hpp"
#include "settings/settings.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

Refusal within_scenario(Refusal refusal, const Experiment& baseline, const std::string& name) {
  const auto own_key = [&](const std::string& key) {
    const std::string own = fmt::format("scenarios.{}.{}", name, key);
    const bool is_shared = key == "model.steps" || key == "model.step_length";
    return find_rules(own) != nullptr && !is_shared ? own : key;
  };
  const Origin origin = origin_of(baseline, fmt::format("scenarios.{}.{}", name, refusal.key));
  // A place that is a line of some other file stays.
  if (refusal.place.empty() || std::ranges::any_of(baseline.origins, [&](const auto& known) {
        return known.second == refusal.place;
      })) {
    refusal.place = origin.where;
  }
  refusal.problem = fmt::format("in the scenario {}, {}", name, refusal.problem);
  refusal.key = own_key(refusal.key);
  for (Remedy& remedy : refusal.remedies) {
    for (Setting& setting : remedy.settings) setting.key = own_key(setting.key);
  }
  return refusal;
}

void require_same_steps(const Plan& own, const Plan& baseline) {
  if (own.model.steps == baseline.model.steps && own.step.seconds == baseline.step.seconds) return;
  refuse_key(own.step.seconds == baseline.step.seconds ? "model.steps" : "model.step_length",
             "is not the baseline's, but scenarios are compared step by step",
             {advice("remove it from the scenario"), advice("sweep it")});
}

// sweep.csv has attack_NAME beside attack_lower, and beside attack_OTHER_lower.
void require_own_columns(const Value::Entries& scenarios, const std::string& name) {
  for (const std::string_view end : {"lower", "upper"}) {
    const auto is_its_end = [&](const Named<Value>& other) {
      return name == fmt::format("{}_{}", other.name, end);
    };
    if (name != end && std::ranges::none_of(scenarios, is_its_end)) continue;
    throw InputError(
        Refusal{.problem = fmt::format("attack_{} would name two columns of sweep.csv", name),
                .remedies = {advice("rename the scenario")}});
  }
}

}  // namespace

void plan_scenarios(Plan& baseline, const Experiment& experiment, std::span<const Axis> sweep,
                    const ScenarioPlanner& plan_of) {
  for (const auto& [name, table] : experiment.scenarios) {
    try {
      if (!sweep.empty()) require_own_columns(experiment.scenarios, name);
      const bool same = table["model"].is_null() && table["initial"].is_null();
      Plan own = plan_of(scenario_experiment(experiment, name), same ? &baseline.model : nullptr);
      require_same_steps(own, baseline);
      own.scenario = name;
      baseline.scenarios.push_back(std::move(own));
    } catch (const InputError& error) {
      throw InputError(within_scenario(error.refusal(), experiment, name));
    }
  }
}

void gather_notices(Plan& baseline) {
  std::vector<Named<std::vector<std::string>>> having;
  for (Plan& own : baseline.scenarios) {
    for (const std::string& notice : own.notices) {
      if (std::ranges::count(baseline.notices, notice) > 0) continue;
      if (find_named(having, notice) == nullptr) having.push_back({notice});
      find_named(having, notice)->push_back(own.scenario);
    }
    own.notices.emplace_back(
        "this scenario shared its draws with the baseline; its experiment.toml has the same model, "
        "but need not give the same trajectories");
    if (!has_value(own.experiment, find_key("given.final_size"))) continue;
    own.notices.emplace_back(
        "given.final_size picked these trajectories by their size in the baseline, which a run of "
        "this experiment.toml alone would not do");
  }
  for (const auto& [notice, names] : having) {
    baseline.notices.push_back(fmt::format("in the scenario{} {}, {}", names.size() > 1 ? "s" : "",
                                           listed(names, "and"), notice));
  }
}

std::vector<const Model*> scenario_models(const Plan& plan) {
  std::vector<const Model*> models;
  models.reserve(plan.scenarios.size());
  for (const Plan& own : plan.scenarios) models.push_back(&own.model);
  return models;
}

void add_scenario_entries(Fingerprint& fingerprint, const Plan& plan) {
  Value::List measures;
  for (const Measure& measure : plan.model.measures) {
    measures.emplace_back(measure.name);
    add_entry(fingerprint.counts, fmt::format("measures.{}", measure.name),
              contents_entry(measure_hash(measure)));
  }
  for (const std::size_t place : best_measures(plan.experiment)) {
    add_entry(fingerprint.counts, fmt::format("the order of {}", plan.model.measures[place].name),
              best_word);
  }
  if (!measures.empty()) add_entry(fingerprint.counts, "the list of measures", measures);
  Value::List scenarios;
  for (const Plan& own : plan.scenarios) {
    scenarios.emplace_back(own.scenario);
    // What it shares with the baseline is named there, should it differ.
    Fingerprint changed;
    std::ranges::copy_if(own.fingerprint.counts, std::back_inserter(changed.counts),
                         [&](const Named<Value>& entry) {
                           return std::ranges::count(fingerprint.counts, entry) == 0;
                         });
    for (const Named<Value>& entry : fingerprint.counts) {
      const bool is_removed = find_named(own.fingerprint.counts, entry.name) == nullptr;
      if (is_removed && !entry.name.starts_with("scenarios."))
        changed.counts.push_back({entry.name});
    }
    add_entry(fingerprint.counts, fmt::format("scenarios.{}", own.scenario),
              contents_entry(changed.counts_hash()));
  }
  if (!scenarios.empty()) add_entry(fingerprint.counts, "the list of scenarios", scenarios);
}

}  // namespace transnn::program
