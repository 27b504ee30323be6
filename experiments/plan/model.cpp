#include "plan/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "model/probability.hpp"
#include "plan/clock.hpp"
#include "plan/disease.hpp"
#include "plan/measures.hpp"
#include "plan/node_values.hpp"
#include "plan/source.hpp"
#include "transnn/table_files.hpp"

namespace transnn::program {
namespace {

Initial first_cases(const InitialKeys& initial, const NodeReader& read, bool imports) {
  const Network& network = read.network;
  if (const std::optional<std::vector<Node>> among = read.set(initial.among, "initial.among")) {
    if (initial.count) return initial_count(network, *initial.count, *among);
    refuse_key("initial.among", "says from which nodes initial.count draws, which is not set",
               {{{{"initial.count", "1"}}}, advice("remove it")});
  }
  if (!initial.nodes.empty()) return initial_nodes(network, initial.nodes);
  if (initial.count) return initial_count(network, *initial.count);
  std::vector<double> shares = read.values(initial.probability, "initial.probability", 0);
  if (shares.size() == 1) return initial_probability(network, shares.front());
  if (!shares.empty()) return {.probability = std::move(shares)};
  if (imports) return initial_probability(network, 0);
  const Value first = Value::List{network.labels.empty() ? "a" : network.labels.front()};
  throw InputError(Refusal{.key = "initial.nodes",
                           .problem = "nobody starts infected",
                           .remedies = {{{{"initial.nodes", toml_text(first)}}},
                                        {{{"initial.probability", "0.01"}}},
                                        {{{"initial.count", "1"}}}}});
}

void read_factors(ModelSettings& model, const ModelKeys& keys, const NodeReader& read) {
  std::vector<double> by_layer = read.layer_values(keys.transmission_values, "model.transmission");
  model.transmission = by_layer.size() == 1 ? by_layer.front() : keys.transmission;
  if (by_layer.size() > 1) model.layer_transmission = std::move(by_layer);
  model.susceptibility = read.values(keys.susceptibility, "model.susceptibility", 1, max_factor);
  model.infectivity = read.values(keys.infectivity, "model.infectivity", 1, max_factor);
  if (keys.mixing) model.mixing = read.mixing(*keys.mixing, "model.mixing");
  model.importation = read.values(keys.importation, "model.importation", 0);
  if (const auto* list = std::get_if<std::vector<double>>(&keys.transmission_factor)) {
    model.transmission_factor = *list;
  } else if (const auto* file = std::get_if<std::filesystem::path>(&keys.transmission_factor)) {
    model.transmission_factor = read_step_factors(*file, &read.notices);
    model.factor_repeats = false;
  }
}

// Where a step can hold several contacts of one pair, each has a whole step's chance.
void note_chance_by_contact(const Experiment& experiment, const Network& network,
                            const ModelSettings& timing, Notices& notices) {
  const Value given = find_key("model.transmission").get(experiment);
  if (given.as<std::string>() == nullptr || !network.temporal() || !network.ends.empty()) return;
  if (timing.window.value_or(0) <= default_window(network)) return;
  notices.push_back(fmt::format(
      "model.transmission is {}, so every contact has the chance of a whole step, even where a "
      "pair has several in one step",
      toml_text(given)));
}

}  // namespace

ModelSettings model_settings(const Experiment& experiment, const LoadedNetwork& loaded,
                             Notices& notices) {
  const ModelKeys& keys = experiment.model;
  const StepLength step = step_length(experiment, loaded);
  const NodeReader read{loaded.network, experiment.network.encoding, notices, step};
  ModelSettings model = timing_settings(experiment, loaded);
  model.process = keys.process;
  model.steps = key_in_steps<std::size_t>(experiment, "model.steps", step);
  read_factors(model, keys, read);
  model.force_link_factors = !experiment.measures.empty();
  model.keep_idle_links = traces_contacts(experiment);
  note_chance_by_contact(experiment, loaded.network, model, notices);
  model.weights = keys.weights;
  model.reinfection = keys.reinfection;
  model.recovery = read.values(keys.recovery, "model.recovery");
  model.recovery_from_self_loops = std::holds_alternative<SelfLoops>(keys.recovery);
  model.activation = read.values(keys.activation, "model.activation");
  model.waning = read.values(keys.waning, "model.waning");
  model.initial = first_cases(experiment.initial, read, !model.importation.empty());
  model.initial.immune = read.values(experiment.initial.immune, "initial.immune", 0);
  add_disease(model, experiment, loaded.network, step);
  return model;
}

std::vector<Node> shown_nodes(const Experiment& experiment, const Network& network) {
  std::vector<Node> nodes;
  if (const auto* all = std::get_if<bool>(&experiment.output.nodes)) {
    nodes.resize(*all ? network.labels.size() : 0);
    std::iota(nodes.begin(), nodes.end(), 0);
    return nodes;
  }
  for (const std::string& label : std::get<std::vector<std::string>>(experiment.output.nodes)) {
    nodes.push_back(require_node(network, label, "output.nodes"));
  }
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  return nodes;
}

void resolve_network_keys(Experiment& experiment, const LoadedNetwork& loaded,
                          const ModelSettings& resolved) {
  NetworkKeys& network = experiment.network;
  if (experiment.model.steps_text.empty()) experiment.model.steps = resolved.steps;
  network.window = resolved.window;
  network.start = resolved.start;
  network.end = resolved.end;
  network.window_text = network.start_text = network.end_text = "";
  if (!network.file.empty()) {
    static_cast<ReadOptions&>(network) = loaded.reading.options;
  } else if (!network.directed && !network.loaded && network.layers.empty()) {
    network.directed = loaded.network.directed;
  }
  if (!network.generator.empty()) network.parameters = generator_settings(network).values;
}

}  // namespace transnn::program
