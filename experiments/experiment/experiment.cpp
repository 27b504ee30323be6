#include "experiment/experiment.hpp"

#include <fmt/core.h>

#include "experiment/estimate.hpp"
#include "support/words.hpp"
#include "transnn/exact.hpp"
#include "transnn/intervals.hpp"
#include "transnn/make_model.hpp"
#include "transnn/mdp.hpp"
#include "transnn/table_files.hpp"

namespace transnn::program {
namespace {

using Notices = std::vector<std::string>;

// What validate.exact = "auto" may spend on each policy, by `Effort`'s formula.
constexpr double quick_seconds = 2;
// Up to here the default policies are the paper's, and beyond it those that scale.
constexpr std::size_t few_nodes = 10;

// A value for each node, or a single one for all.
std::vector<double> node_values(const Settings& settings, std::string_view key,
                                const Network& network, std::optional<double> missing,
                                Notices& notices) {
  const Json& given = settings[key];
  if (given.is_null()) return {};
  if (given.is_number()) return {given.get<double>()};
  if (given.is_string()) {
    const std::filesystem::path file = given.get<std::string>();
    if (std::filesystem::exists(file))
      return read_node_values(file, network.labels, missing, &notices);
    throw InputError(
        fmt::format("{} is \"{}\", which is no number, and there is no file {}; give a probability "
                    "such as 0.2, without quotes, or a node,value file",
                    key, file.filename().string(), file.string()));
  }
  constexpr double absent = -1;
  std::vector<double> values(network.labels.size(), missing.value_or(absent));
  for (const auto& entry : given.items()) {
    const std::optional<Node> node = find_node(network.labels, entry.key());
    if (!node) {
      throw InputError(fmt::format("{} names the node \"{}\", which is not in {}; remove it", key,
                                   entry.key(), network.origin));
    }
    values[*node] = entry.value();
  }
  const auto lacking = std::find(values.begin(), values.end(), absent);
  if (lacking == values.end()) return values;
  throw InputError(fmt::format("{} has no value for the node \"{}\"; give one for every node", key,
                               network.labels[static_cast<std::size_t>(lacking - values.begin())]));
}

Initial initial_law(const Settings& settings, const Network& network, Notices& notices) {
  if (const auto labels = settings.find<std::vector<std::string>>("initial.nodes")) {
    return initial_nodes(network, *labels);
  }
  if (const auto count = settings.find<std::size_t>("initial.count")) {
    return initial_count(network, *count);
  }
  if (!settings.has("initial.probability")) {
    throw InputError(fmt::format(
        "nobody starts infected; give initial.nodes (as with --initial {}), initial.probability "
        "(as with --set initial.probability=0.01) or initial.count",
        shell_word(network.labels.empty() ? "a,b" : network.labels.front())));
  }
  std::vector<double> values = node_values(settings, "initial.probability", network, 0, notices);
  if (values.size() == 1) return initial_probability(network, values.front());
  return {.probability = std::move(values)};
}

ModelSettings model_settings(const Settings& settings, const Network& network, Notices& notices) {
  const Json& weights = settings["model.weights"];
  ModelSettings model{.steps = settings.find<std::size_t>("model.steps"),
                      .transmission = settings.find<double>("model.transmission"),
                      .reinfection = settings["model.reinfection"],
                      .window = settings.find<double>("network.window"),
                      .start = settings.find<double>("network.start"),
                      .repeat = settings["network.repeat"]};
  if (weights != "ignore") model.weights = weights == "scale" ? Weights::scale : Weights::exposure;
  model.recovery = node_values(settings, "model.recovery", network, std::nullopt, notices);
  model.initial = initial_law(settings, network, notices);
  return model;
}

void set_default(Settings& settings, const std::string& key, const Json& value) {
  if (!value.is_null()) settings.values.emplace(key, Setting{value, "by default"});
}

void resolve_network_keys(Settings& settings, const Source& source, const ModelSettings& model) {
  set_default(settings, "model.steps", or_null(model.steps));
  set_default(settings, "network.window", or_null(model.window));
  set_default(settings, "network.start", or_null(model.start));
  // Graph formats can mix directions, which no value of the key says.
  if (!settings.has("network.file") || source.loaded.reading.format == "edge-list") {
    set_default(settings, "network.directed", source.loaded.network.directed);
  }
  if (!settings.has("network.generator")) return;
  for (const auto& [name, value] : generator_settings(settings).values) {
    const Key& key = find_key("network." + name);
    set_default(settings, key.name, checked_value(key, value, {}));
  }
}

std::vector<std::string> chosen_policies(Settings& settings, const Model& model, Notices& notices) {
  if (!settings.has("control.policies")) {
    std::vector<std::string> names = {"none", "transnn", "infected", "degree"};
    if (model.nodes() <= few_nodes) names = {"none", "mdp", "transnn", "receding"};
    if (settings.has("control.schedule")) names.emplace_back("schedule");
    notices.push_back("control.policies is not set, so these are compared: " +
                      listed(names, "and"));
    set_default(settings, "control.policies", names);
  }
  auto names = settings["control.policies"].get<std::vector<std::string>>();
  for (const std::string& name : names) {
    if (std::count(names.begin(), names.end(), name) == 1) continue;
    throw InputError(fmt::format("control.policies has {} twice; list each policy once", name));
  }
  return names;
}

Comparison comparison_of(Settings& settings, const Model& model, Notices& notices) {
  for (const char* key : {"control.beta", "control.cost"}) {
    if (settings.has(key)) continue;
    throw InputError(fmt::format("control needs {0} ({1}); set it, as with --set {0}=VALUE", key,
                                 find_key(key).meaning));
  }
  Comparison comparison{.control = {settings["control.beta"], settings["control.cost"]},
                        .policies = chosen_policies(settings, model, notices),
                        .receding = {.look_ahead = settings.find<std::size_t>("control.look_ahead"),
                                     .refine = settings["control.refine"]}};
  const auto plan = settings.find<std::string>("control.schedule");
  if (comparison.has("schedule") && !plan) {
    throw InputError("control.policies has schedule; set control.schedule to a step,node file");
  }
  if (plan) comparison.schedule = read_schedule(*plan, model.labels, model.steps, &notices);
  if (plan && !comparison.has("schedule")) {
    notices.emplace_back("control.schedule has no effect, since control.policies lacks schedule");
  }
  if (comparison.receding.look_ahead && !comparison.has("receding")) {
    notices.emplace_back("control.look_ahead has no effect, since control.policies lacks receding");
  }
  if (comparison.has("mdp")) require_mdp_feasible(model, comparison.control);
  return comparison;
}

// Whoever waits for the MDP can wait as long for the exact costs to compare it with.
void choose_exact(Experiment& experiment) {
  const Json& wanted = experiment.settings["validate.exact"];
  const Model& model = experiment.model;
  Comparison* comparison = experiment.comparison ? &*experiment.comparison : nullptr;
  const Policy costliest = costliest_kind(experiment);
  if (wanted == true) require_exact_feasible(model, costliest, {});
  if (wanted == false || model.nodes() > max_exact_nodes) return;
  double budget = wanted == true ? std::numeric_limits<double>::infinity() : quick_seconds;
  if (comparison != nullptr && comparison->has("mdp")) {
    budget = std::max(budget, mdp_effort(model, comparison->control).seconds);
  }
  const Effort effort = exact_effort(model, costliest, {});
  experiment.exact = effort.seconds <= std::min(budget, max_exact_effort.seconds) &&
                     effort.bytes <= max_exact_effort.bytes;
  if (comparison == nullptr || !experiment.exact) return;
  // The samples of a default run visit about as many states, which the cache then shares.
  comparison->exact_receding =
      model.nodes() <= few_nodes ||
      receding_effort(model, comparison->receding, states_of(model)).seconds <= budget;
}

void choose_trajectories(Experiment& experiment) {
  const auto half_width = experiment.settings.find<double>("sampling.half_width");
  if (!half_width) {
    experiment.trajectories = experiment.settings["sampling.trajectories"];
    return;
  }
  experiment.trajectories = trajectories_for_half_width(
      *half_width, experiment.model.nodes() * (experiment.model.steps + 1), experiment.confidence);
  experiment.notices.push_back(fmt::format("sampling.half_width = {} takes {}", *half_width,
                                           counted(experiment.trajectories, "trajectory")));
}

Experiment prepare_unlocated(const Settings& settings, const Source& source,
                             const MemoryLimit& memory) {
  const Network& network = source.loaded.network;
  Experiment experiment{.settings = settings,
                        .network = source.description,
                        .confidence = settings["sampling.confidence"],
                        .notices = source.loaded.notices};
  Notices& notices = experiment.notices;
  const ModelSettings given = model_settings(settings, network, notices);
  const ModelSettings resolved = resolve_steps(network, given);
  const std::size_t steps = resolved.steps.value_or(0);
  require_room(memory, least_bytes(source, steps), network.labels.size(), steps);
  experiment.model = make_model(network, given, &notices);
  resolve_network_keys(experiment.settings, source, resolved);
  choose_trajectories(experiment);
  if (has_control(settings)) {
    experiment.comparison = comparison_of(experiment.settings, experiment.model, notices);
  }
  choose_exact(experiment);
  experiment.effort = estimate_effort(experiment, source);
  require_room(memory, experiment.effort.bytes, network.labels.size(), steps);
  if (const auto file = settings.find<std::string>("validate.bound")) {
    experiment.user_bound = read_bound(*file, network.labels, steps, &notices);
  } else if (settings["validate.require_bound"] == true) {
    throw InputError("validate.require_bound is true; set validate.bound to the bound's file");
  }
  if (const auto warning = slow_policy_notice(experiment)) notices.push_back(*warning);
  experiment.fingerprint = fingerprint_of(experiment, source, given);
  return experiment;
}

}  // namespace

Experiment prepare_experiment(const Settings& settings, const Source& source,
                              const MemoryLimit& memory) {
  return with_locations(settings, [&] { return prepare_unlocated(settings, source, memory); });
}

}  // namespace transnn::program
