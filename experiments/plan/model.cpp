#include "plan/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "formats/times/zones.hpp"
#include "model/probability.hpp"
#include "plan/source.hpp"
#include "text/durations.hpp"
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

// Seconds of a span, or since 1970 of a date whose order is plain.
std::optional<double> seconds_of(const std::string& text, const LoadedNetwork& loaded,
                                 const std::string& key) {
  const std::optional<files::WrittenDate> date = files::scan_date(text);
  if (!date || date->either_order || key == "network.window") return files::parse_duration(text);
  const std::optional<double> day = files::start_of_day(date->year, date->month, date->day);
  if (!day) return std::nullopt;
  const std::string& zone = loaded.network.timezone;
  return files::Zones(key, zone.empty() ? loaded.reading.options.timezone : zone)
      .instant(*day + date->clock.value_or(0), date->zone, text, 0);
}

// A key's number, or else its text in the unit of the network's times.
std::optional<double> time_of(std::optional<double> number, const std::string& text,
                              const LoadedNetwork& loaded, const std::string& key) {
  if (number || text.empty()) return number;
  const std::optional<double> seconds = seconds_of(text, loaded, key);
  if (!seconds) {
    refuse_key(key,
               fmt::format(R"(is {}; it must be a number without quotes, or text such as "{}")",
                           toml_text(text), key == "network.window" ? "20 s" : "2024-01-31 09:30"));
  }
  const Network& network = loaded.network;
  const bool plain = network.time_kind == TimeKind::numbers || network.time_kind == TimeKind::steps;
  if (!plain || !network.temporal()) return seconds;
  if (const auto unit = files::seconds_in_unit(loaded.reading.options.time_unit))
    return *seconds / *unit;
  refuse_key(
      key, fmt::format("is {}, but the times of {} have no unit", toml_text(text), network.origin),
      {{{{key, toml_text(*seconds)}}, "if they are seconds"},
       advice("give a number in their unit")});
}

}  // namespace

ModelSettings timing_settings(const NetworkKeys& keys, const LoadedNetwork& loaded) {
  return {.window = time_of(keys.window, keys.window_text, loaded, "network.window"),
          .start = time_of(keys.start, keys.start_text, loaded, "network.start"),
          .repeat = keys.repeat,
          .end = time_of(keys.end, keys.end_text, loaded, "network.end")};
}

ModelSettings model_settings(const Experiment& experiment, const LoadedNetwork& loaded,
                             Notices& notices) {
  const ModelKeys& keys = experiment.model;
  const NodeValuesReader read{loaded.network, experiment.network.encoding, notices};
  ModelSettings model = timing_settings(experiment.network, loaded);
  model.process = keys.process;
  model.steps = keys.steps;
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
  experiment.model.steps = resolved.steps;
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
