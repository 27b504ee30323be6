#include "plan/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "model/probability.hpp"
#include "plan/clock.hpp"
#include "plan/source.hpp"
#include "transnn/table_files.hpp"

namespace transnn::program {
namespace {

// Reads the keys that hold values by node.
struct NodeValuesReader {
  const Network& network;
  std::string_view encoding;
  Notices& notices;

  // A value for each node, a single one for all, or none. A node that is left out has `missing`.
  std::vector<double> operator()(const NodeValues& given, std::string_view key,
                                 std::optional<double> missing = {}) const {
    if (const auto* number = std::get_if<double>(&given)) return {*number};
    if (const auto* table = std::get_if<std::vector<Named<double>>>(&given)) {
      return from_table(*table, key, missing);
    }
    const auto* file = std::get_if<std::filesystem::path>(&given);
    if (file == nullptr) return {};
    if (exists(*file)) return read_node_values(*file, network.labels, missing, &notices, encoding);
    refuse_key(key,
               fmt::format("is \"{}\", which is no number, and there is no file {}",
                           file->filename().string(), file->string()),
               {advice("give a probability such as 0.2, without quotes, or a node,value file")});
  }

  std::vector<double> from_table(std::span<const Named<double>> table, std::string_view key,
                                 std::optional<double> missing) const {
    constexpr double absent = -1;
    std::vector<double> values(network.labels.size(), missing.value_or(absent));
    for (const auto& [label, value] : table) values[require_node(network, label, key)] = value;
    const auto lacking =
        static_cast<std::size_t>(std::ranges::find(values, absent) - values.begin());
    if (lacking == values.size()) return values;
    refuse_key(key, "has no value for the node " + toml_text(network.labels[lacking]),
               {advice("give one for every node")});
  }
};

Initial first_cases(const InitialKeys& initial, const NodeValuesReader& read) {
  const Network& network = read.network;
  if (!initial.nodes.empty()) return initial_nodes(network, initial.nodes);
  if (initial.count) return initial_count(network, *initial.count);
  std::vector<double> shares = read(initial.probability, "initial.probability", 0);
  if (shares.size() == 1) return initial_probability(network, shares.front());
  if (!shares.empty()) return {.probability = std::move(shares)};
  const Value first = Value::List{network.labels.empty() ? "a" : network.labels.front()};
  throw InputError(Refusal{.key = "initial.nodes",
                           .problem = "nobody starts infected",
                           .remedies = {{{{"initial.nodes", toml_text(first)}}},
                                        {{{"initial.probability", "0.01"}}},
                                        {{{"initial.count", "1"}}}}});
}

}  // namespace

ModelSettings model_settings(const Experiment& experiment, const LoadedNetwork& loaded,
                             Notices& notices) {
  const ModelKeys& keys = experiment.model;
  const StepLength step = step_length(experiment, loaded);
  const NodeValuesReader read{loaded.network, experiment.network.encoding, notices};
  ModelSettings model = timing_settings(experiment, loaded);
  model.process = keys.process;
  model.steps = key_in_steps<std::size_t>(experiment, "model.steps", step);
  model.transmission = keys.transmission;
  model.weights = keys.weights;
  model.reinfection = keys.reinfection;
  model.recovery = read(keys.recovery, "model.recovery");
  model.recovery_from_self_loops = std::holds_alternative<SelfLoops>(keys.recovery);
  model.activation = read(keys.activation, "model.activation");
  model.waning = read(keys.waning, "model.waning");
  model.initial = first_cases(experiment.initial, read);
  model.initial.immune = read(experiment.initial.immune, "initial.immune", 0);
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
  } else if (!network.directed && !network.loaded) {
    network.directed = loaded.network.directed;
  }
  if (!network.generator.empty()) network.parameters = generator_settings(network).values;
}

}  // namespace transnn::program
