#include "results/sweep_files.hpp"

#include <array>
#include <fstream>

#include "results/csv.hpp"
#include "results/folder.hpp"
#include "results/names.hpp"
#include "results/run_summary.hpp"
#include "settings/grid.hpp"
#include "settings/toml.hpp"
#include "support/hash.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

constexpr std::array leading_columns = {"prevalence",      "lower",   "upper",  "transnn",
                                        "spectral_radius", "max_gap", "verdict"};
constexpr std::array cost_suffixes = {"", "_lower", "_upper", "_exact", "_transnn"};
constexpr std::array trailing_columns = {"linear",     "exact",   "extinct", "mean_gap",
                                         "guaranteed", "p_value", "nodes",   "trajectories"};

void add_value(Rows& rows, const Json& value) {
  if (value.is_null()) {
    rows.text("");
  } else if (value.is_number_float()) {
    rows.number(value.get<double>());
  } else {
    rows.text(csv_cell(value.is_string() ? value.get<std::string>() : toml_value(value)));
  }
}

// Bonferroni over the points: a sweep raises a false alarm no more often than one run does.
void add_point_check(Json& total, const Json& check, std::size_t point, std::size_t points,
                     double confidence, bool& failed) {
  const double own = check["p_value"];
  const double adjusted = std::min(1.0, own * static_cast<double>(points));
  const bool violated = check["verdict"] == "violated";
  if (total.is_null()) {
    total = {{"verdict", "consistent"},
             {"p_value", 1.0},
             {"guaranteed", true},
             {"reason", ""},
             {"points", 0},
             {"violated_points", 0}};
  }
  total["points"] = total["points"].get<std::size_t>() + 1;
  if (violated) total["violated_points"] = total["violated_points"].get<std::size_t>() + 1;
  if (violated && adjusted < 1 - confidence) {
    total["verdict"] = "violated";
    failed = failed || check["binding"] == true;
  }
  if (check["guaranteed"] == false)
    total.update({{"guaranteed", false}, {"reason", check["reason"]}});
  if (own < total.value("least_p_value", 2.0)) {
    total.update({{"p_value", adjusted},
                  {"least_p_value", own},
                  {"worst_point", point + 1},
                  {"worst", check["worst"]}});
  }
  if (check.contains("max_gap") &&
      (!total.contains("max_gap") || check["max_gap"] > total["max_gap"])) {
    total.update({{"max_gap", check["max_gap"]}, {"loosest_point", point + 1}});
  }
}

}  // namespace

Json point_outcome(const Json& summary, const Settings& settings) {
  const Json& bound = summary["checks"]["transnn_bound"];
  Json row = summary["final"];
  row.update({{"spectral_radius", summary["spectral_radius"]},
              {"max_gap", bound["max_gap"]},
              {"mean_gap", bound["mean_gap"]},
              {"guaranteed", bound["guaranteed"]},
              {"verdict", summary["verdict"]},
              {"p_value", 1.0},
              {"nodes", summary["network"]["nodes"]},
              {"trajectories", summary["trajectories"]}});
  Json names = Json::array();
  for (const Json& policy : summary.value("policies", Json::array())) {
    names.push_back(policy["policy"]);
    for (const std::string suffix : cost_suffixes) {
      row["cost_" + names.back().get<std::string>() + suffix] =
          policy[suffix.empty() ? "cost" : suffix.substr(1)];
    }
  }
  Json checks = all_checks(summary);
  for (const auto& entry : checks.items()) {
    Json& check = entry.value();
    check["binding"] = is_binding(entry.key(), check, settings);
    check.erase("loosest");
    row["p_value"] = std::min(row["p_value"].get<double>(), check["p_value"].get<double>());
  }
  return {{"row", row},
          {"checks", checks},
          {"policies", names},
          {"confidence", summary["confidence"]},
          {"sampling_seconds", summary["timing"]["sampling_seconds"]},
          {"node_steps", summary["node_steps"]}};
}

std::uint64_t point_files_hash(const fs::path& folder) {
  std::uint64_t hash = 1;
  std::vector<char> piece(std::size_t{1} << 16);
  for (const fs::path& name : result_files(folder)) {
    if (name == report_file) continue;
    std::ifstream file(folder / name, std::ios::binary);
    do {
      file.read(piece.data(), static_cast<std::streamsize>(piece.size()));
      hash = hash_of(std::string_view(piece.data(), static_cast<std::size_t>(file.gcount())), hash);
    } while (file);
  }
  return hash;
}

void add_sweep_outcomes(Json& summary, const Settings& settings, const PointRecords& records) {
  Json axes = Json::array();
  for (const Axis& axis : settings.sweep) {
    axes.push_back({{"key", axis.key}, {"values", axis.shown}, {"scale", axis.scale}});
  }
  Json policies = Json::array();
  Json checks = Json::object();
  std::uint64_t trajectories = 0;
  double sampling_seconds = 0;
  double all_node_steps = 0;
  double confidence = 1;
  bool failed = false;
  for (const auto& [point, record] : records) {
    const Json outcome = unpack_json(record.outcome);
    trajectories += record.trajectories;
    sampling_seconds += outcome["sampling_seconds"].get<double>();
    all_node_steps += outcome["node_steps"].get<double>();
    confidence = std::min(confidence, outcome["confidence"].get<double>());
    for (const Json& name : outcome["policies"]) {
      if (std::count(policies.begin(), policies.end(), name) == 0) policies.push_back(name);
    }
    for (const auto& check : outcome["checks"].items()) {
      add_point_check(checks[check.key()], check.value(), point, records.size(),
                      outcome["confidence"], failed);
    }
  }
  const bool violated = std::any_of(checks.begin(), checks.end(), [](const Json& check) {
    return check["verdict"] == "violated";
  });
  summary.update({{"confidence", confidence},
                  {"points", records.size()},
                  {"keys", axes},
                  {"policies", policies},
                  {"trajectories", trajectories},
                  {"node_steps", all_node_steps},
                  {"checks", checks},
                  {"verdict", violated ? "violated" : "consistent"},
                  {"failed", failed},
                  {"timing", {{"sampling_seconds", sampling_seconds}}}});
}

void write_sweep_table(const fs::path& path, const Settings& settings, const PointRecords& records,
                       const Json& policies) {
  std::vector<std::string> columns(leading_columns.begin(), leading_columns.end());
  for (const Json& policy : policies) {
    for (const char* suffix : cost_suffixes) {
      columns.push_back("cost_" + policy.get<std::string>() + suffix);
    }
  }
  columns.insert(columns.end(), trailing_columns.begin(), trailing_columns.end());
  std::string header;
  for (const Axis& axis : settings.sweep) header += axis.key + ",";
  for (const std::string& column : columns) header += column + ",";
  const auto add_row = [&](Rows& rows, std::size_t point) {
    const std::vector<std::size_t> positions = point_positions(settings, point);
    for (std::size_t axis = 0; axis < positions.size(); ++axis) {
      add_value(rows, settings.sweep[axis].shown[positions[axis]]);
    }
    const Json row = unpack_json(records.at(point).outcome)["row"];
    for (const std::string& column : columns) add_value(rows, row.value(column, Json()));
    rows.whole(point + 1);
  };
  write_csv(path, header + "point", records.size(), add_row, stop_monitor());
}

}  // namespace transnn::program
