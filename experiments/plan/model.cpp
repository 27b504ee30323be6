#include "plan/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "plan/source.hpp"
#include "support/words.hpp"
#include "transnn/table_files.hpp"

namespace transnn::program {
namespace {

// A value for each node, a single one for all, or none.
std::vector<double> node_values(const NodeValues& given, std::string_view key,
                                const Network& network, std::optional<double> missing,
                                Notices& notices) {
  if (std::holds_alternative<std::monostate>(given)) return {};
  if (const auto* number = std::get_if<double>(&given)) return {*number};
  if (const auto* file = std::get_if<std::filesystem::path>(&given)) {
    if (exists(*file)) return read_node_values(*file, network.labels, missing, &notices);
    throw InputError(
        fmt::format("{} is \"{}\", which is no number, and there is no file {}; give a probability "
                    "such as 0.2, without quotes, or a node,value file",
                    key, file->filename().string(), file->string()));
  }
  constexpr double absent = -1;
  std::vector<double> values(network.labels.size(), missing.value_or(absent));
  for (const auto& [label, value] : std::get<std::vector<Named<double>>>(given)) {
    values[require_node(network, label, key)] = value;
  }
  const auto lacking = std::find(values.begin(), values.end(), absent);
  if (lacking == values.end()) return values;
  throw InputError(fmt::format("{} has no value for the node \"{}\"; give one for every node", key,
                               network.labels[static_cast<std::size_t>(lacking - values.begin())]));
}

std::vector<double> shares(const NodeValues& given, std::string_view key, const Network& network,
                           Notices& notices) {
  std::vector<double> values = node_values(given, key, network, 0, notices);
  if (values.size() == 1) values.assign(network.labels.size(), double{values.front()});
  return values;
}

Initial first_cases(const InitialKeys& initial, const Network& network, Notices& notices) {
  if (!initial.nodes.empty()) return initial_nodes(network, initial.nodes);
  if (initial.count) return initial_count(network, *initial.count);
  if (!std::holds_alternative<std::monostate>(initial.probability)) {
    return {.probability = shares(initial.probability, "initial.probability", network, notices)};
  }
  throw InputError(fmt::format(
      "nobody starts infected; give initial.nodes (as with --initial {}), initial.probability "
      "(as with --set initial.probability=0.01) or initial.count",
      shell_word(network.labels.empty() ? "a,b" : network.labels.front())));
}

}  // namespace

ModelSettings timing_settings(const NetworkKeys& network) {
  ModelSettings timing{.window = network.window, .start = network.start, .repeat = network.repeat};
  timing.end = network.end;
  return timing;
}

ModelSettings model_settings(const Experiment& experiment, const Network& network,
                             Notices& notices) {
  const ModelKeys& keys = experiment.model;
  const auto rates = [&](const NodeValues& given, std::string_view key) {
    return node_values(given, key, network, std::nullopt, notices);
  };
  ModelSettings model = timing_settings(experiment.network);
  model.process = keys.process;
  model.steps = keys.steps;
  model.transmission = keys.transmission;
  model.weights = keys.weights;
  model.reinfection = keys.reinfection;
  model.recovery = rates(keys.recovery, "model.recovery");
  model.activation = rates(keys.activation, "model.activation");
  model.waning = rates(keys.waning, "model.waning");
  model.initial = first_cases(experiment.initial, network, notices);
  model.initial.immune = shares(experiment.initial.immune, "initial.immune", network, notices);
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
  experiment.model.steps = resolved.steps;
  if (!network.window) network.window = resolved.window;
  if (!network.start) network.start = resolved.start;
  // Graph formats can mix directions, which no value of the key says.
  const bool one_direction = network.file.empty() || loaded.reading.format == "edge-list";
  if (one_direction && !network.directed && !network.loaded) {
    network.directed = loaded.network.directed;
  }
  if (!network.generator.empty()) network.parameters = generator_settings(network).values;
}

}  // namespace transnn::program
