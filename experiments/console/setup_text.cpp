#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>

#include "analysis/wording.hpp"
#include "console/text.hpp"
#include "settings/grid.hpp"
#include "settings/settings.hpp"
#include "settings/short_labels.hpp"
#include "settings/written.hpp"
#include "support/convert.hpp"
#include "support/words.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

std::string file_name(const Value& path) {
  return from_value<std::filesystem::path>(path).filename();
}

std::string network_text(const NetworkFacts& network, const Value& keys) {
  std::string origin;
  if (!keys["file"].is_null()) origin = file_name(keys["file"]) + ": ";
  if (const auto* generator = keys["generator"].as<std::string>()) origin = *generator + ": ";
  if (const auto* layers = network.description["layers"].as<Value::Entries>();
      layers != nullptr && !layers->empty()) {
    origin += counted(layers->size(), "layer") + ", ";
  }
  if (!network.links_known) return origin + counted(network.nodes, "node");
  return fmt::format("{}{}, {}, {}, {}", origin, counted(network.nodes, "node"),
                     counted(network.arcs, "arc"),
                     network.directed ? "directed" : "undirected (each link acts both ways)",
                     network.temporal ? "temporal" : "static");
}

std::string by_node_text(const Value& value) {
  if (value.number()) return toml_text(value);
  const auto* text = value.as<std::string>();
  if (value == "self-loops") return "from self-loops";
  if (text != nullptr && parse_timed_chance(*text)) return *text;
  if (const auto* attribute = value["by"].as<std::string>()) return "by " + *attribute;
  if (text == nullptr) return value.as<Value::List>() != nullptr ? "by step" : "by node";
  return text->starts_with('/') ? "from " + file_name(value) : *text;
}

std::string steps_text(std::size_t steps, std::optional<double> step_seconds,
                       const Value& network) {
  std::string text = counted(steps, "step");
  if (step_seconds) {
    text += fmt::format(" of {}{}", span_text(*step_seconds),
                        clock_note(static_cast<double>(steps), step_seconds));
  } else if (!network["window"].is_null()) {
    text += fmt::format(" of {} time units", toml_text(network["window"]));
  }
  return network["calendar"].is_null()
             ? text
             : text + ", by the calendar " + toml_text(network["calendar"]);
}

std::string model_text(const Value& model, const NetworkFacts& network, const std::string& steps) {
  std::string text;
  if (const auto* process = model["process"].as<std::string>(); process && *process != "sis") {
    for (const char letter : *process) text += static_cast<char>(letter - 'a' + 'A');
    text += "; ";
  }
  text += steps;
  if (model["transmission"].is_null()) {
    text += "; the weights are the probabilities";
  } else {
    const bool by_layer = model["transmission"].as<Value::Entries>() != nullptr;
    text += "; transmission " + (by_layer ? "by layer" : by_node_text(model["transmission"]));
    if (model["weights"] != "ignore") {
      text += " with weights as " + from_value<std::string>(model["weights"]);
    } else {
      text += network.temporal ? " for every contact" : " for every link";
      if (!network.description["weights"].is_null()) text += ", whatever its weight";
    }
  }
  for (const char* rate : {"susceptibility", "infectivity", "mixing", "transmission_factor",
                           "importation", "activation", "recovery", "waning"}) {
    if (!model[rate].is_null()) text += fmt::format("; {} {}", rate, by_node_text(model[rate]));
  }
  text += periods_text(model);
  if (model["recovery"].is_null() && model["infectious_period"].is_null() &&
      model["states"].is_null())
    text += "; recovery from self-loops";
  if (model["reinfection"].is_null()) return text;
  return text + (model["reinfection"] == true ? "; with reinfection" : "; no reinfection");
}

std::string first_cases_text(const Value& initial) {
  if (!initial["count"].is_null()) {
    return "exactly " + counted(from_value<std::size_t>(initial["count"]), "random node") +
           (initial["among"].is_null() ? "" : " of initial.among");
  }
  if (!initial["probability"].is_null()) {
    return "each node infected independently, with probability " +
           by_node_text(initial["probability"]);
  }
  if (const auto* count = initial["nodes"].as<std::string>()) {
    return "the nodes of initial.nodes (" + *count + ")";
  }
  if (initial["nodes"].is_null()) return "nobody infected";
  const auto nodes = from_value<std::vector<std::string>>(initial["nodes"]);
  if (nodes.size() > 8) return counted(nodes.size(), "given node");
  return (nodes.size() == 1 ? "node " : "nodes ") + listed(nodes, "and");
}

std::string names_text(const Value::Entries& tables) {
  std::vector<std::string> names;
  names.reserve(tables.size());
  for (const Named<Value>& table : tables) names.push_back(table.name);
  return listed(names, "and");
}

std::string planned_run_text(const Forecast& forecast, std::string_view start) {
  const std::vector<std::string>& policies = forecast.experiment.control.policies;
  return setup_text(forecast.network, settings_value(forecast.experiment),
                    forecast.trajectories.front().second, forecast.steps, forecast.step_seconds,
                    start) +
         offspring_text(forecast.offspring) +
         labelled("Measures", names_text(forecast.experiment.measures)) +
         labelled("Scenarios", names_text(forecast.experiment.scenarios)) +
         labelled("Exact chain", forecast.exact  ? "solved"
                                 : start.empty() ? "not solved"
                                                 : "") +
         (policies.empty() ? "" : labelled("Policies", listed(policies, "and")));
}

std::string planned_sweep_text(const Forecast& forecast) {
  std::string text;
  for (const auto& [point, trajectories] : forecast.trajectories) {
    text += fmt::format("{:>6}  {}; {}\n", point + 1,
                        terminal_safe(point_text(forecast.experiment.sweep, point)),
                        counted(trajectories, "trajectory"));
  }
  return text + "\n" + labelled("Sweep", counted(forecast.trajectories.size(), "point"));
}

}  // namespace

std::string setup_text(const NetworkFacts& network, const Value& settings,
                       std::uint64_t trajectories, std::size_t steps,
                       std::optional<double> step_seconds, std::string_view start) {
  const Value& sampling = settings["sampling"];
  const Value& immune = settings["initial"]["immune"];
  const auto* state = settings["initial"]["state"].as<std::string>();
  return labelled("Network", network_text(network, settings["network"])) +
         labelled("Model", model_text(settings["model"], network,
                                      steps_text(steps, step_seconds, settings["network"]))) +
         labelled("Start",
                  (start.empty() ? first_cases_text(settings["initial"]) : std::string(start)) +
                      (state != nullptr ? ", in the state " + *state : "") +
                      (immune.is_null()
                           ? ""
                           : "; the others immune with probability " + by_node_text(immune))) +
         labelled(
             "Samples",
             fmt::format(
                 "{}, seed {}; the intervals of each kind hold at once with confidence {:.10g}%",
                 counted(trajectories, "trajectory"), toml_text(sampling["seed"]),
                 100 * from_value<double>(sampling["confidence"])));
}

std::string grid_text(const SweepResult& sweep) {
  std::string text = labelled("Sweep", counted(sweep.table.size(), "point") + ", " +
                                           counted(sweep.trajectories, "trajectory") + " in all");
  bool network_varies = false;
  for (const Axis& axis : sweep.axes) {
    const Value::List& values = axis.shown;
    network_varies = network_varies || shapes_network(axis.key);
    std::string shown = toml_text(values);
    if (values.size() > 6 || values.front().as<Value::Entries>() != nullptr) {
      const std::vector<std::string> labels = short_labels(values);
      shown = values.size() <= 6 ? fmt::format("{}", fmt::join(labels, "; "))
                                 : fmt::format("{} values from {} to {}", values.size(),
                                               labels.front(), labels.back());
    }
    text += labelled("", fmt::format("{}: {}", axis.key, shown));
  }
  return text + labelled(network_varies ? "First network" : "Network",
                         network_text(sweep.network, sweep.settings["network"]));
}

std::string forecast_text(const Forecast& forecast, std::string_view start) {
  return (forecast.experiment.sweep.empty() ? planned_run_text(forecast, start)
                                            : planned_sweep_text(forecast)) +
         labelled("Memory", "about " + bytes_text(forecast.effort.bytes)) +
         (forecast.row_bytes > 0
              ? labelled("Rows", "up to about " + bytes_text(forecast.row_bytes) +
                                     " in the files of single trajectories")
              : "") +
         labelled("Time",
                  fmt::format("about {} on {}, to within a factor of a few",
                              seconds_text(forecast.effort.seconds / forecast.threads),
                              counted(static_cast<std::uint64_t>(forecast.threads), "thread"))) +
         "\nThis was a dry run: nothing is written.\n";
}

}  // namespace transnn::program
