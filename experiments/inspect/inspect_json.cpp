#include <cmath>
#include <nlohmann/json.hpp>

#include "inspect.hpp"
#include "stepping.hpp"

namespace transnn {
namespace {

nlohmann::ordered_json spread_json(const Spread& spread) {
  return {{"min", spread.min}, {"mean", spread.mean}, {"max", spread.max}};
}

nlohmann::ordered_json time_span_json(const TimeSpan& time) {
  return {{"first", time.first},
          {"last", time.last},
          {"distinct", time.distinct},
          {"longest_gap", time.longest_gap},
          {"default_window", time.default_window},
          {"suggested_window", time.suggested_window},
          {"lasting", time.lasting}};
}

nlohmann::ordered_json candidate_json(const Candidate& candidate) {
  return {{"description", candidate.description},
          {"support", candidate.support},
          {"evidence", candidate.evidence},
          {"option", candidate.option},
          {"chosen", candidate.chosen}};
}

}  // namespace

void set_stepping(nlohmann::ordered_json& description, const Network& network,
                  const ModelSettings& timing) {
  nlohmann::ordered_json& time = description["time"];
  if (time.is_null()) return;
  const Stepping stepping = stepping_of(network, timing);
  time["window"] = stepping.window;
  time["start"] = stepping.start;
  time["steps"] = stepping.steps;
  if (stepping.steps < 0x1p53) time["steps"] = std::llround(stepping.steps);
}

nlohmann::ordered_json inspect_json(const LoadedNetwork& loaded,
                                    const NetworkStatistics& statistics,
                                    const ModelSettings& timing) {
  using Json = nlohmann::ordered_json;
  const Reading& reading = loaded.reading;
  const auto text_or_null = [](const std::string& text) {
    return text.empty() ? Json() : Json(text);
  };
  Json json;
  json["nodes"] = statistics.nodes;
  json["arcs"] = statistics.arcs;
  json["directed"] = loaded.network.directed;
  json["temporal"] = loaded.network.temporal();
  json["links"] = statistics.links;
  json["self_loops"] = statistics.self_loops;
  json["isolated_nodes"] = statistics.isolated_nodes;
  json["components"] = statistics.components;
  json["largest_component"] = statistics.largest_component;
  json["in_degree"] = spread_json(statistics.in_degree);
  json["out_degree"] = spread_json(statistics.out_degree);
  json["weights"] = statistics.weights ? spread_json(*statistics.weights) : Json();
  json["time"] = statistics.time ? time_span_json(*statistics.time) : Json();
  set_stepping(json, loaded.network, timing);
  json["format"] = reading.format.empty() ? "generator" : reading.format;
  json["encoding"] = text_or_null(reading.encoding);
  json["gzipped"] = reading.gzipped;
  json["separator"] = text_or_null(reading.separator);
  json["columns"] = Json::array();
  for (const Column& column : reading.columns) {
    json["columns"].push_back({{"name", text_or_null(column.name)}, {"role", column.role}});
  }
  json["columns_reason"] = text_or_null(reading.columns_reason);
  json["direction_reason"] = text_or_null(reading.direction_reason);
  json["records"] = reading.format.empty() ? statistics.links : reading.records;
  json["merged"] = reading.merged;
  json["notices"] = loaded.notices;
  json["container"] = text_or_null(reading.container);
  json["member"] = text_or_null(reading.member);
  json["candidates"] = Json::array();
  for (const Candidate& candidate : reading.candidates) {
    json["candidates"].push_back(candidate_json(candidate));
  }
  return json;
}

}  // namespace transnn
