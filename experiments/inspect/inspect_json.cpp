#include <cmath>

#include "inspect.hpp"
#include "stepping.hpp"
#include "transnn/attributes.hpp"

namespace transnn::program {
namespace {

using Entries = Value::Entries;

Value spread_value(const Spread& spread) {
  return Entries{{"min", spread.min}, {"mean", spread.mean}, {"max", spread.max}};
}

Value time_span_value(const TimeSpan& time) {
  return Entries{{"first", time.first},
                 {"last", time.last},
                 {"distinct", time.distinct},
                 {"longest_gap", time.longest_gap},
                 {"default_window", time.default_window},
                 {"suggested_window", time.suggested_window},
                 {"lasting", time.lasting},
                 {"window"},
                 {"start"},
                 {"steps"}};
}

Value list_of_texts(const std::vector<std::string>& texts) {
  return Value::List(texts.begin(), texts.end());
}

Value text_or_null(const std::string& text) { return text.empty() ? Value() : Value(text); }

Value columns_value(const Reading& reading) {
  Value::List columns;
  for (const Column& column : reading.columns) {
    columns.emplace_back(Entries{{"name", text_or_null(column.name)}, {"role", column.role}});
  }
  return columns;
}

Value candidates_value(const Reading& reading) {
  Value::List candidates;
  for (const Candidate& candidate : reading.candidates) {
    candidates.emplace_back(Entries{{"description", candidate.description},
                                    {"support", candidate.support},
                                    {"evidence", list_of_texts(candidate.evidence)},
                                    {"option", candidate.option},
                                    {"chosen", candidate.chosen}});
  }
  return candidates;
}

Value attribute_names(const Network& network) {
  Value::List names;
  for (const Attribute& attribute : network.attributes) names.emplace_back(attribute.name);
  return names;
}

// How many of `places` are that of each name.
template <typename Place>
Entries sizes_by_name(std::span<const std::string> names, const std::vector<Place>& places) {
  std::vector<std::size_t> sizes(names.size());
  for (const Place place : places) {
    if (place < sizes.size()) ++sizes[place];
  }
  Entries entries;
  for (std::size_t i = 0; i < sizes.size(); ++i) entries.push_back({names[i], sizes[i]});
  return entries;
}

}  // namespace

Entries layer_sizes(const Network& network) {
  return sizes_by_name(network.layer_names, network.layers);
}

Entries group_sizes(const Attribute& attribute) {
  const Groups groups = groups_of(attribute);
  return sizes_by_name(groups.names, groups.of_node);
}

Value with_stepping(const Value& description, const Network& network, const ModelSettings& timing) {
  if (description["time"].is_null()) return description;
  const Stepping stepping = stepping_of(network, timing);
  Entries entries = *description.as<Entries>();
  Entries time = *description["time"].as<Entries>();
  for (auto& [name, value] : time) {
    if (name == "window") value = stepping.window;
    if (name == "start") value = stepping.start;
    if (name == "steps") value = stepping.steps;
    if (name == "steps" && stepping.steps < 0x1p53) value = std::llround(stepping.steps);
  }
  *find_named(entries, "time") = std::move(time);
  return entries;
}

Value network_description(const LoadedNetwork& loaded, const ModelSettings& timing) {
  const NetworkStatistics statistics = network_statistics(loaded.network);
  const Reading& reading = loaded.reading;
  const Value description =
      Entries{{"nodes", statistics.nodes},
              {"arcs", statistics.arcs},
              {"directed", loaded.network.directed},
              {"temporal", loaded.network.temporal()},
              {"links", statistics.links},
              {"self_loops", statistics.self_loops},
              {"isolated_nodes", statistics.isolated_nodes},
              {"components", statistics.components},
              {"largest_component", statistics.largest_component},
              {"in_degree", spread_value(statistics.in_degree)},
              {"out_degree", spread_value(statistics.out_degree)},
              {"weights", statistics.weights ? spread_value(*statistics.weights) : Value()},
              {"time", statistics.time ? time_span_value(*statistics.time) : Value()},
              {"format", reading.format.empty() ? "generator" : reading.format},
              {"encoding", text_or_null(reading.encoding)},
              {"gzipped", reading.gzipped},
              {"separator", text_or_null(reading.separator)},
              {"columns", columns_value(reading)},
              {"columns_reason", text_or_null(reading.columns_reason)},
              {"direction_reason", text_or_null(reading.direction_reason)},
              {"records", reading.format.empty() ? statistics.links : reading.records},
              {"merged", reading.merged},
              {"notices", list_of_texts(loaded.notices)},
              {"container", text_or_null(reading.container)},
              {"member", text_or_null(reading.member)},
              {"candidates", candidates_value(reading)},
              {"attributes", attribute_names(loaded.network)},
              {"layers", layer_sizes(loaded.network)}};
  return with_stepping(description, loaded.network, timing);
}

Value inspect_value(const LoadedNetwork& loaded, const ModelSettings& timing) {
  Entries entries = *network_description(loaded, timing).as<Entries>();
  Value::List needs;
  for (const Refusal& need : run_needs(loaded.network, timing))
    needs.emplace_back(message_of(need));
  entries.push_back({"run_needs", std::move(needs)});
  Entries groups;
  for (const Attribute& attribute : loaded.network.attributes) {
    if (attribute.fault.empty()) groups.push_back({attribute.name, group_sizes(attribute)});
  }
  entries.push_back({"groups", std::move(groups)});
  return entries;
}

}  // namespace transnn::program
