#include <algorithm>
#include <map>
#include <numeric>

#include "report/cells.hpp"
#include "report/csv_file.hpp"
#include "report/html.hpp"
#include "report/parts.hpp"
#include "transnn/error.hpp"

namespace transnn::report {
namespace {

constexpr std::size_t kept_curve_steps = 1501;
constexpr std::size_t kept_early_steps = 300;
constexpr std::size_t kept_policy_cells = 8000;

Json labels_json(const std::vector<std::string>& labels) {
  Json list = Json::array();
  for (const std::string& label : labels) list.push_back(shown_label(label));
  return list;
}

/// A long run changes fastest at its start, so those steps are all kept.
Indices curve_steps(std::size_t last_step) {
  Indices steps(std::min(last_step, kept_early_steps));
  std::iota(steps.begin(), steps.end(), std::size_t{0});
  for (const std::size_t step : evenly_spaced(last_step + 1, kept_curve_steps)) {
    steps.push_back(step);
  }
  sort_unique(steps);
  return steps;
}

Json curves_json(const std::filesystem::path& folder, const Json& summary) {
  const std::size_t last_step = whole_at(summary, "steps");
  const Indices steps = curve_steps(last_step);
  Columns columns = read_columns(
      folder / "steps.csv", last_step + 1, steps,
      {"step", "prevalence", "lower", "upper", "transnn", "linear", "extinct", "q05", "q95"});
  std::vector<double>& exact = columns.numbers["exact"];
  if (has(summary, "exact_prevalence")) {
    for (const std::size_t step : steps) exact.push_back(summary.at("exact_prevalence").at(step));
  }
  return columns_json(columns);
}

Json links_json(const std::filesystem::path& path, const std::vector<std::string>& labels) {
  std::map<std::string, double> positions;
  for (std::size_t node = 0; node < labels.size(); ++node) {
    positions[labels[node]] = static_cast<double>(node);
  }
  CsvFile file(path);
  Columns links;
  for (const char* name : {"step", "source", "target", "probability"}) links.numbers[name] = {};
  while (file.next()) {
    for (const char* name : {"step", "probability"}) {
      links.numbers[name].push_back(file.number(file.column(name)));
    }
    for (const char* name : {"source", "target"}) {
      const auto found = positions.find(file.text(file.column(name)));
      if (found == positions.end()) file.fail("it names a node that nodes.csv lacks");
      links.numbers[name].push_back(found->second);
    }
  }
  return columns_json(links);
}

/// `Grid` of page/types.d.ts, or null for a file that this policy does not have.
Json grid_json(const std::filesystem::path& path, const GridLayout& layout, const Indices& nodes,
               std::size_t most_steps, const std::vector<std::string>& names) {
  if (!std::filesystem::exists(path)) return nullptr;
  const GridRows grid = grid_rows(layout, nodes, most_steps);
  return {{"steps", grid.steps},
          {"columns", columns_json(read_columns(path, layout.rows(), grid.rows, names))}};
}

Json control_json(const std::filesystem::path& folder, const Json& summary,
                  const GridLayout& layout) {
  const GridLayout states{layout.nodes, layout.last_step, 1};
  const GridLayout actions{layout.nodes, std::max<std::size_t>(layout.last_step, 1) - 1, 1};
  const GridSize size = fit_grid(states, kept_policy_cells);
  const Indices nodes = evenly_spaced(layout.nodes, size.nodes);
  const Indices steps = curve_steps(layout.last_step);
  Json policies = Json::array();
  for (const Json& policy : summary.at("policies")) {
    const std::string name = text_at(policy, "policy");
    const std::filesystem::path files =
        folder / "policies" / std::filesystem::path(name).filename();
    Json entry = {{"name", shown_label(name)}, {"difference", policy.at("difference")}};
    for (const char* key : {"cost", "lower", "upper", "exact", "transnn"}) {
      entry[key] = number_at(policy, key);
    }
    entry["curves"] = columns_json(read_columns(files / "steps.csv", layout.last_step + 1, steps,
                                                {"step", "prevalence", "lower", "upper"}));
    const auto add_grid = [&](const std::string& file, const GridLayout& shape,
                              const std::vector<std::string>& names) {
      entry[file] = name == "none"
                        ? Json()
                        : grid_json(files / (file + ".csv"), shape, nodes, size.steps, names);
    };
    add_grid("nodes", layout, {"probability"});
    add_grid("example", states, {"infected", "vaccinate"});
    add_grid("vaccinations", actions, {"probability"});
    add_grid("schedule", actions,
             name == "transnn"
                 ? std::vector<std::string>{"vaccinate", "p", "s", "lambda", "delta_h"}
                 : std::vector<std::string>{"vaccinate"});
    policies.push_back(std::move(entry));
  }
  const Json& control = summary.at("control");
  const Columns first_step = read_columns(folder / "nodes.csv", layout.rows(), nodes, {"node"});
  return {{"labels", labels_json(first_step.labels)},
          {"optimum", number_at(control, "optimum")},
          {"best", shown_label(text_at(control, "best"))},
          {"policies", std::move(policies)}};
}

}  // namespace

Json run_data(const std::filesystem::path& folder, const Json& summary) {
  const Json& network = summary.at("network");
  const GridLayout layout{whole_at(network, "nodes"), whole_at(summary, "steps"),
                          whole_at(summary, "every")};
  constexpr std::size_t absurd = std::size_t{1} << 40;
  if (layout.nodes == 0 || layout.every == 0 ||
      std::max({layout.nodes, layout.last_step, layout.every}) > absurd) {
    throw InputError((folder / "summary.json").string() +
                     " is damaged: its nodes, steps or every is out of range");
  }
  const Json& check = summary.at("checks").at("transnn_bound");
  const std::string first_shown =
      text_at(check.at(is_violated(check) ? "worst" : "loosest"), "node");
  const Cells cells = read_cells(folder / "nodes.csv", layout, check);
  const bool drawable =
      cells.labels.size() == layout.nodes && std::filesystem::exists(folder / "links.csv");
  return {{"kind", "run"},
          {"confidence", summary.at("confidence")},
          {"nodes", layout.nodes},
          {"steps", layout.last_step},
          {"directed", flag_at(network, "directed")},
          {"period", whole_at(summary, "period")},
          {"firstShown", shown_label(first_shown)},
          {"curves", curves_json(folder, summary)},
          {"cells",
           {{"labels", labels_json(cells.labels)},
            {"steps", cells.steps},
            {"extremeNodes", cells.extreme_nodes},
            {"extraNodes", cells.extra_nodes},
            {"extraSteps", cells.extra_steps},
            {"columns", columns_json(cells.columns)}}},
          {"links", drawable ? links_json(folder / "links.csv", cells.labels) : Json()},
          {"control", has(summary, "control") ? control_json(folder, summary, layout) : Json()}};
}

}  // namespace transnn::report
