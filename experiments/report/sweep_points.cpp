#include "report/sweep_points.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "report/columns.hpp"
#include "report/csv_file.hpp"
#include "report/html.hpp"
#include "transnn/error.hpp"

namespace transnn::report {
namespace {

constexpr std::size_t kept_sweep_numbers = 300'000;

std::string key_value_text(const Json& value) {
  return value.is_number_float() ? fmt::format("{:.6g}", value.get<double>())
                                 : shown_label(value_text(value));
}

/// Compares the policies of the file's current row: by exact costs if it has all of them.
void add_costs(CsvFile& file, const Json& policies, std::size_t row, SweepFacts& facts) {
  std::map<std::string, double> sampled;
  std::map<std::string, double> exact;
  for (const Json& policy : policies) {
    const std::string name = policy;
    const double cost = file.number(file.column("cost_" + name));
    const double known = file.number(file.column("cost_" + name + "_exact"));
    if (!std::isnan(cost)) sampled[name] = cost;
    if (!std::isnan(known)) exact[name] = known;
  }
  const bool all_exact = exact.size() == sampled.size();
  facts.all_costs_exact = facts.all_costs_exact && all_exact;
  double least = unknown;
  for (const auto& [name, cost] : all_exact ? exact : sampled) least = std::fmin(least, cost);
  for (const auto& [name, cost] : all_exact ? exact : sampled) {
    const bool wins = cost <= least * (1 + 1e-9);
    facts.wins[name] += wins ? 1 : 0;
    facts.excess[name].add(wins ? 0 : cost / least - 1, row);
  }
}

/// For each key, the values that the page keeps: it halves the longest list until the grid fits.
std::vector<Indices> kept_values(const Json& keys, std::size_t most_points) {
  std::vector<Indices> kept;
  for (const Json& key : keys) {
    kept.push_back(evenly_spaced(key.at("values").size(), key.at("values").size()));
  }
  while (true) {
    std::size_t points = 1;
    std::size_t longest = 0;
    for (std::size_t key = 0; key < kept.size(); ++key) {
      points *= kept[key].size();
      if (kept[key].size() >= kept[longest].size()) longest = key;
    }
    if (points <= most_points) return kept;
    const std::size_t size = kept[longest].size();
    kept[longest] =
        size == 2 ? Indices{0} : evenly_spaced(keys.at(longest).at("values").size(), size / 2 + 1);
  }
}

}  // namespace

void Spread::add(double value, std::size_t row) {
  if (std::isnan(value)) return;
  if (count++ == 0 || value > most) {
    most = value;
    most_row = row;
  }
  least = std::fmin(least, value);
}

SweepFacts read_sweep_facts(const std::filesystem::path& folder, const Json& summary) {
  CsvFile file(folder / "sweep.csv");
  const std::size_t mean_gap = file.column("mean_gap");
  const std::size_t radius = file.column("spectral_radius");
  const std::size_t prevalence = file.column("prevalence");
  const std::size_t verdict = file.column("verdict");
  SweepFacts facts;
  for (std::size_t row = 0; file.next(); ++row) {
    facts.mean_gap.add(file.number(mean_gap), row);
    if (file.number(radius) < 1) facts.prevalence_below.add(file.number(prevalence), row);
    if (file.number(radius) >= 1) facts.prevalence_above.add(file.number(prevalence), row);
    if (file.text(verdict) == "violated" && facts.violated_rows.size() < max_listed_points) {
      facts.violated_rows.push_back(row);
    }
    add_costs(file, summary.at("policies"), row, facts);
  }
  file.require_rows(whole_at(summary, "points"));
  double grid = 1;
  for (const Json& key : summary.at("keys")) grid *= static_cast<double>(key.at("values").size());
  if (grid == 0 || grid != number_at(summary, "points")) {
    throw InputError((folder / "summary.json").string() +
                     " is damaged: its keys do not make up its number of points");
  }
  return facts;
}

std::vector<std::string> point_values(const Json& summary, std::size_t row) {
  const Json& keys = summary.at("keys");
  std::vector<std::string> texts(keys.size());
  for (std::size_t key = keys.size(); key-- > 0;) {
    const Json& values = keys.at(key).at("values");
    texts[key] = key_value_text(values.at(row % values.size()));
    row /= values.size();
  }
  return texts;
}

Json sweep_data(const std::filesystem::path& folder, const Json& summary) {
  std::vector<std::string> names{"prevalence", "lower",    "upper",   "transnn",
                                 "extinct",    "mean_gap", "max_gap", "spectral_radius"};
  for (const Json& policy : summary.at("policies")) {
    for (const char* suffix : {"", "_lower", "_upper", "_exact"}) {
      names.push_back("cost_" + policy.get<std::string>() + suffix);
    }
  }
  const std::vector<Indices> kept =
      kept_values(summary.at("keys"), std::max<std::size_t>(kept_sweep_numbers / names.size(), 1));
  Json keys = Json::array();
  Indices rows{0};
  for (std::size_t index = 0; index < kept.size(); ++index) {
    const Json& key = summary.at("keys").at(index);
    const Json& values = key.at("values");
    Json texts = Json::array();
    Json numbers = Json::array();
    for (const std::size_t value : kept[index]) {
      texts.push_back(key_value_text(values.at(value)));
      if (values.at(value).is_number()) numbers.push_back(values.at(value));
    }
    const std::string name = text_at(key, "key");
    // Seeds are names of random draws: nothing lies between two of them.
    const bool numeric = numbers.size() == texts.size() && !name.ends_with(".seed");
    keys.push_back({{"name", shown_label(name)},
                    {"texts", texts},
                    {"numbers", numeric ? numbers : Json()},
                    {"log", text_at(key, "scale") == "log"}});
    Indices longer;
    for (const std::size_t row : rows) {
      for (const std::size_t value : kept[index]) longer.push_back(row * values.size() + value);
    }
    rows = std::move(longer);
  }
  const std::size_t points = whole_at(summary, "points");
  return {{"kind", "sweep"},
          {"confidence", summary.at("confidence")},
          {"points", points},
          {"keys", keys},
          {"policies", summary.at("policies")},
          {"columns", columns_json(read_columns(folder / "sweep.csv", points, rows, names))}};
}

}  // namespace transnn::report
