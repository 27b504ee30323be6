#include "experiment/fingerprint.hpp"

#include "experiment/experiment.hpp"
#include "settings/toml.hpp"
#include "support/hash.hpp"

namespace transnn::program {
namespace {

bool is_contents(const Json& entry) {
  return entry.is_string() && entry.get_ref<const std::string&>().starts_with('#');
}

}  // namespace

std::uint64_t Fingerprint::counts_hash() const { return hash_of(pack_json(counts)); }

std::uint64_t Fingerprint::results_hash() const {
  return hash_of(pack_json(results), counts_hash());
}

Json contents_entry(std::uint64_t hash) { return "#" + hash_text(hash); }

Fingerprint fingerprint_of(const Experiment& experiment, const Source& source,
                           const ModelSettings& model) {
  const Settings& settings = experiment.settings;
  Fingerprint print;
  const auto copy = [&](Json& part, std::initializer_list<const char*> names) {
    for (const char* key : names) {
      if (!settings[key].is_null()) part[key] = settings[key];
    }
  };
  Json& counts = print.counts;
  counts["the network"] = contents_entry(source.hash);
  if (source.loaded.network.temporal()) {
    copy(counts, {"network.window", "network.start", "network.repeat"});
  }
  copy(counts, {"model.steps", "model.transmission", "model.weights", "model.reinfection",
                "initial.count", "sampling.seed"});
  if (!model.recovery.empty()) {
    counts["model.recovery"] = model.recovery.size() == 1 ? Json(model.recovery.front())
                                                          : contents_entry(hash_of(model.recovery));
  }
  if (!model.initial.count) {
    counts["the initial state"] = contents_entry(hash_of(model.initial.probability));
  }
  if (const auto& comparison = experiment.comparison) {
    copy(counts, {"control.beta", "control.cost", "control.policies", "control.refine",
                  "control.look_ahead"});
    if (comparison->has("schedule")) {
      counts["control.schedule"] = contents_entry(hash_of(comparison->schedule.values));
    }
  }
  print.results["sampling.trajectories"] = experiment.trajectories;
  copy(print.results,
       {"sampling.confidence", "validate.exact", "validate.require_bound", "output.every"});
  if (experiment.user_bound) {
    print.results["validate.bound"] = contents_entry(hash_of(experiment.user_bound->values));
  }
  return print;
}

std::vector<std::string> differences(const Json& now, const Json& before) {
  const auto shown = [](const Json& value) {
    return value.is_null() ? "unset" : toml_value(value);
  };
  Json either = now;
  either.update(before);
  std::vector<std::string> phrases;
  for (const auto& entry : either.items()) {
    const Json is = now.value(entry.key(), Json());
    const Json was = before.value(entry.key(), Json());
    if (is == was) continue;
    phrases.push_back(is_contents(is) || is_contents(was)
                          ? entry.key() + " differs"
                          : fmt::format("{} is {}, not {}", entry.key(), shown(is), shown(was)));
  }
  return phrases;
}

}  // namespace transnn::program
