#include "console/summary_text.hpp"

#include <fmt/format.h>

#include "results/names.hpp"
#include "results/run_summary.hpp"
#include "settings/toml.hpp"
#include "settings/written.hpp"
#include "support/words.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

constexpr std::size_t label_width = 17;
constexpr std::size_t line_width = 100;

std::string figure(const Json& number) {
  return number.is_number() ? fmt::format("{:.4g}", number.get<double>()) : "infinite";
}

std::string percent(const Json& fraction) {
  return fmt::format("{:.10g}%", 100 * fraction.get<double>());
}

std::string network_text(const Json& network, const Json& keys) {
  std::string origin;
  if (keys.contains("file")) origin = fs::path(keys["file"].get<std::string>()).filename();
  if (keys.contains("generator")) origin = keys["generator"];
  return fmt::format("{}{}, {}, {}, {}", origin.empty() ? "" : origin + ": ",
                     counted(network["nodes"], "node"), counted(network["arcs"], "arc"),
                     network["directed"] == true ? "directed" : "undirected",
                     network["temporal"] == true ? "temporal" : "static");
}

std::string by_node_text(const Json& value) {
  if (value.is_number()) return toml_value(value);
  const bool from_file = value.is_string() && value.get<std::string>().starts_with('/');
  return from_file ? "from " + fs::path(value.get<std::string>()).filename().string() : "by node";
}

std::string model_text(const Json& settings) {
  const Json& model = settings["model"];
  std::string text = counted(model["steps"], "step");
  if (settings["network"].contains("window")) {
    text += fmt::format(" of {} time units", toml_value(settings["network"]["window"]));
  }
  if (!model.contains("transmission")) {
    text += "; the weights are the probabilities";
  } else {
    text += "; transmission " + toml_value(model["transmission"]);
    if (model["weights"] != "ignore")
      text += " with weights as " + model["weights"].get<std::string>();
  }
  text += "; recovery " +
          (model.contains("recovery") ? by_node_text(model["recovery"]) : "from self-loops");
  return text + (model["reinfection"] == true ? "; with reinfection" : "; no reinfection");
}

std::string start_text(const Json& initial) {
  if (initial.contains("count")) return "exactly " + counted(initial["count"], "random node");
  if (initial.contains("probability")) {
    return "each node infected independently, with probability " +
           by_node_text(initial["probability"]);
  }
  const Json& nodes = initial["nodes"];
  if (nodes.is_string()) return "the nodes of initial.nodes (" + nodes.get<std::string>() + ")";
  if (nodes.size() > 8) return counted(nodes.size(), "given node");
  return (nodes.size() == 1 ? "node " : "nodes ") + listed(nodes, "and");
}

std::string setup_text(const Json& network, const Json& settings, std::uint64_t trajectories) {
  const Json& sampling = settings["sampling"];
  return labelled("Network", network_text(network, settings["network"])) +
         labelled("Model", model_text(settings)) +
         labelled("Start", start_text(settings["initial"])) +
         labelled("Samples",
                  fmt::format("{}, seed {}; the intervals hold at once with confidence {}",
                              counted(trajectories, "trajectory"), toml_value(sampling["seed"]),
                              percent(sampling["confidence"])));
}

std::string outcome_text(const Json& summary) {
  const Json& last = summary["final"];
  const Json& radius = summary["spectral_radius"];
  return labelled(
             "Prevalence",
             fmt::format("{} [{}, {}] at step {}{}{}", figure(last["prevalence"]),
                         figure(last["lower"]), figure(last["upper"]), toml_value(last["step"]),
                         summary.contains("control") ? ", without control" : "",
                         last["exact"].is_null() ? "" : "; exact " + figure(last["exact"]))) +
         labelled("", fmt::format(
                          "TransNN bound {}; linear bound {}; extinct in {:.3g}% of trajectories",
                          figure(last["transnn"]), figure(last["linear"]),
                          100 * last["extinct"].get<double>())) +
         labelled("Spectral radius",
                  (summary["spectral_radius_converged"] == true ? "" : "about ") + figure(radius) +
                      (radius.is_number() && radius < 1
                           ? ", below 1: the epidemic dies out exponentially fast"
                           : ", not below 1: the epidemic may last"));
}

std::string check_label(const std::string& name) {
  if (name == "transnn_bound") return "TransNN bound";
  if (name == "linear_bound") return "Linear bound";
  if (name == "exact_agreement") return "Exact agreement";
  return name == "user_bound" ? "Your bound" : "Cost order";
}

std::string place_text(const Json& cell) {
  return fmt::format("node {}, step {}", cell["node"].get<std::string>(), toml_value(cell["step"]));
}

std::string worst_text(const Json& worst) {
  if (worst.contains("policy")) {
    return fmt::format("for {}, {} should not exceed {}", worst["policy"].get<std::string>(),
                       figure(worst["claimed_smaller"]), figure(worst["claimed_larger"]));
  }
  return fmt::format("at {} the probability is {} against {}", place_text(worst),
                     figure(worst["probability"]), figure(worst["claimed"]));
}

std::string check_text(const std::string& name, const Json& check) {
  const std::size_t dot = name.find('.');
  const bool violated = check["verdict"] == "violated";
  std::string verdict = violated ? "VIOLATED" : "consistent";
  if (dot != name.npos) verdict += " under " + name.substr(dot + 1);
  if (check.contains("decided_by")) {
    verdict += check["decided_by"] == "exact" ? " by the exact law" : " by the samples";
  }
  if (check.contains("comparisons")) {
    verdict += ", in " + counted(check["comparisons"], "comparison") + " of V_0 <= J1 <= J2";
  }
  if (check.contains("points")) verdict += " over " + counted(check["points"], "point");
  if (check["p_value"] > 0 && check["p_value"] < 1) {
    verdict += fmt::format(" (p = {:.2g})", check["p_value"].get<double>());
  }
  verdict += check["guaranteed"] == true
                 ? "; guaranteed by theory"
                 : "; not guaranteed: " + check["reason"].get<std::string>();
  std::string text = labelled(check_label(name.substr(0, dot)), verdict);
  if (violated) {
    const bool swept = check.contains("worst_point");
    text += labelled("", (swept ? "point " + toml_value(check["worst_point"]) + ": " : "") +
                             worst_text(check["worst"]));
  }
  if (check.value("violated_points", 0) > 0) {
    text += labelled("", "violated at " + counted(check["violated_points"], "point") +
                             ", before adjusting for the number of points");
  }
  if (name != "transnn_bound" && name != "user_bound") return text;
  if (check.contains("loosest_point")) {
    return text + labelled("", fmt::format("largest gap {}, at point {}", figure(check["max_gap"]),
                                           toml_value(check["loosest_point"])));
  }
  return text +
         labelled("", fmt::format("cells: {} confirmed, {} undecided, {} violated",
                                  grouped(check["confirmed"]), grouped(check["undecided"]),
                                  grouped(check["violated"]))) +
         labelled("", fmt::format("gap: {} on average, and loosest by {} at {}",
                                  figure(check["mean_gap"]), figure(check["max_gap"]),
                                  place_text(check["loosest"])));
}

// Checks made under a policy get a line of their own only where they fail.
std::string checks_text(const Json& checks) {
  std::string text;
  std::size_t under_policies = 0;
  for (const auto& check : checks.items()) {
    if (check.key().find('.') != std::string::npos && check.value()["verdict"] != "violated") {
      ++under_policies;
    } else {
      text += check_text(check.key(), check.value());
    }
  }
  if (under_policies == 0) return text;
  return text + labelled("Under policies", "consistent in " + counted(under_policies, "check") +
                                               " of the bound and the exact law");
}

std::string grid_text(const Json& summary) {
  std::string text =
      labelled("Sweep", counted(summary["points"], "point") + ", " +
                            counted(summary["trajectories"], "trajectory") + " in all");
  bool network_varies = false;
  for (const Json& axis : summary["keys"]) {
    const Json& values = axis["values"];
    network_varies = network_varies || shapes_network(axis["key"].get<std::string>());
    text +=
        labelled("", axis["key"].get<std::string>() + ": " +
                         (values.size() <= 6 ? toml_value(values)
                                             : fmt::format("{} values from {} to {}", values.size(),
                                                           toml_value(values.front()),
                                                           toml_value(values.back()))));
  }
  return text + labelled(network_varies ? "First network" : "Network",
                         network_text(summary["network"],
                                      summary["settings"].value("network", Json::object())));
}

std::string speed_text(const Json& summary) {
  const Json& timing = summary["timing"];
  const std::string ranks = summary["ranks"] == 1 ? "" : counted(summary["ranks"], "rank") + " of ";
  return fmt::format(
      "{} in all{}; {:.3g} billion node-steps a second on {}{} ({})",
      seconds_text(timing["total_seconds"]),
      summary["kind"] == "run" ? ", " + seconds_text(timing["sampling_seconds"]) + " sampling" : "",
      timing["node_steps_per_second"].get<double>() / 1e9, ranks,
      counted(summary["threads"], "thread"), summary["simd"].get<std::string>());
}

}  // namespace

std::string labelled(std::string_view label, std::string_view text) {
  const std::string safe = terminal_safe(text);
  std::string lines;
  for (std::string_view rest = safe; !rest.empty(); label = "") {
    const std::size_t room = line_width - label_width;
    const std::size_t end = rest.size() <= room ? rest.npos : rest.rfind(' ', room);
    lines += fmt::format("{:<{}}{}\n", label, label_width, rest.substr(0, end));
    rest.remove_prefix(end == rest.npos ? rest.size() : end + 1);
  }
  return lines;
}

std::string summary_text(const Json& summary, const fs::path& folder) {
  const std::string description = summary["description"];
  std::string text = description.empty() ? "" : terminal_safe(description) + "\n\n";
  if (summary["kind"] == "sweep") {
    text += grid_text(summary) + "\n" + checks_text(summary["checks"]);
  } else {
    text += setup_text(summary["network"], summary["settings"], summary["trajectories"]) + "\n" +
            outcome_text(summary) + "\n" + checks_text(all_checks(summary));
    if (summary.contains("control")) text += "\n" + policies_text(summary);
  }
  // Paths are not wrapped, so that they can be copied.
  const auto path_line = [](std::string_view label, const fs::path& path) {
    return fmt::format("{:<{}}{}\n", label, label_width, terminal_safe(path.string()));
  };
  return text + "\n" + labelled("Speed", speed_text(summary)) + path_line("Files", folder) +
         path_line("Report", folder / report_file);
}

std::string planned_run_text(const Experiment& experiment) {
  std::string text =
      setup_text(experiment.network, settings_json(experiment.settings), experiment.trajectories) +
      labelled("Exact chain", experiment.exact ? "solved" : "not solved");
  if (!experiment.comparison) return text;
  return text + labelled("Policies", listed(experiment.comparison->policies, "and"));
}

std::string effort_text(const Effort& effort, int threads) {
  return labelled("Memory", "about " + bytes_text(effort.bytes)) +
         labelled("Time", fmt::format("about {} on {}, to within a factor of a few",
                                      seconds_text(effort.seconds / threads),
                                      counted(static_cast<std::uint64_t>(threads), "thread"))) +
         "\nThis was a dry run: nothing is written.\n";
}

}  // namespace transnn::program
