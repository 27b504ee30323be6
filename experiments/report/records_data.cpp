#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/lead.hpp"
#include "report/data.hpp"
#include "report/html.hpp"
#include "report/outbreak.hpp"

namespace transnn::report {
namespace {

constexpr std::size_t kept_record_steps = 200;
/// A mean over fewer cases than this, in all trajectories together, is mostly noise.
constexpr double few_cases = 30;

/// `Estimates`.
template <typename At>
Value::Entries estimates_data(std::size_t size, At at) {
  const Indices all = all_indices(size);
  return {{"values", packed(all, [&](std::size_t place) { return at(place).value; })},
          {"lower", packed(all, [&](std::size_t place) { return at(place).interval.lower; })},
          {"upper", packed(all, [&](std::size_t place) { return at(place).interval.upper; })}};
}

Value steps_data(const Result& result, const Indices& rows) {
  return packed(
      rows, [&](std::size_t row) { return static_cast<double>(result.step_rows().step_of(row)); });
}

/// `FanData`.
Value fan_data(const Result& result, const Indices& rows) {
  const std::vector<CurvePoint>& points = result.recordings.fan;
  if (points.empty()) return {};
  Value::List curves;
  for (std::size_t place = 0; place < points.size(); ++place) {
    const std::uint64_t trajectory = points[place].trajectory;
    curves.push_back(packed(rows, [&](std::size_t row) {
      const std::size_t step = result.step_rows().step_of(row);
      while (place + 1 < points.size() && points[place + 1].trajectory == trajectory &&
             points[place + 1].step <= step) {
        ++place;
      }
      return static_cast<double>(points[place].infected);
    }));
  }
  const auto nodes = static_cast<double>(result.network.nodes);
  return Value::Entries{{"steps", steps_data(result, rows)},
                        {"mean", packed(rows,
                                        [&](std::size_t row) {
                                          return nodes * result.epidemic().steps[row].prevalence;
                                        })},
                        {"curves", std::move(curves)}};
}

/// `SizeChances`.
Value size_chances(const Result& result) {
  constexpr std::size_t even_sizes = 80;
  const Frequencies& final_sizes = result.epidemic().final_size;
  if (final_sizes.empty()) return {};
  const std::size_t largest =
      std::min<std::size_t>(final_sizes.back().infected + 1, result.network.nodes);
  Indices sizes = evenly_spaced(largest + 1, even_sizes);
  // The chance falls fastest at the smallest sizes.
  for (std::size_t size = 1; size < largest; size += 1 + size / 3) sizes.push_back(size);
  sort_unique(sizes);
  const double tail = (1 - result.confidence) / (2 * static_cast<double>(sizes.size()));
  std::vector<Estimate> chances;
  std::uint64_t reaching = result.counted();
  auto next = final_sizes.begin();
  for (const std::size_t size : sizes) {
    for (; next != final_sizes.end() && next->infected < size; ++next)
      reaching -= next->trajectories;
    chances.push_back(estimate_chance(reaching, result.counted(), tail));
  }
  Value::Entries data =
      estimates_data(sizes.size(), [&](std::size_t place) { return chances[place]; });
  data.push_back({"sizes", Value::List(sizes.begin(), sizes.end())});
  return data;
}

/// `Ranking`, of the nodes.
Value risk_data(const std::vector<NodeRisk>& risks) {
  if (risks.empty()) return {};
  Value::List names;
  for (const NodeRisk& risk : risks) names.emplace_back(shown_label(risk.node));
  Value::Entries data =
      estimates_data(risks.size(), [&](std::size_t place) { return risks[place].chance; });
  data.push_back({"names", std::move(names)});
  return data;
}

/// `GroupsData`.
Value groups_data(const Result& result, const Indices& rows) {
  constexpr std::size_t most_ranked = 30;
  constexpr std::size_t most_curves = 12;
  const std::vector<GroupRow>& table = result.epidemic().recorded.groups;
  std::vector<GroupRow> ranked = program::groups_by_risk(result);
  const std::size_t count = ranked.size();
  if (count == 0 || table.size() != count * result.step_rows().rows()) return {};
  ranked.resize(std::min(count, most_ranked));
  Value::List names;
  Value::List curves;
  for (const GroupRow& last : ranked) {
    names.emplace_back(shown_label(result.recordings.group_names[last.group]));
    if (curves.size() == most_curves) continue;
    curves.push_back(packed(rows, [&](std::size_t row) {
      return table.at(row * count + last.group).prevalence.value;
    }));
  }
  Value::Entries data =
      estimates_data(ranked.size(), [&](std::size_t place) { return ranked[place].attack; });
  Value::List scenarios;
  for (const auto& run : result.scenario_runs) {
    // A loaded result may number its groups in another order.
    std::map<std::string_view, Estimate> attacks;
    for (const GroupRow& row : program::groups_by_risk(*run))
      attacks[run->recordings.group_names[row.group]] = row.attack;
    scenarios.emplace_back(estimates_data(ranked.size(), [&](std::size_t place) {
      const auto own = attacks.find(result.recordings.group_names[ranked[place].group]);
      return own == attacks.end() ? no_estimate : own->second;
    }));
  }
  data.insert(data.end(), {{"names", std::move(names)},
                           {"scenarios", std::move(scenarios)},
                           {"attribute", shown_label(result.recordings.groups)},
                           {"count", count},
                           {"steps", steps_data(result, rows)},
                           {"curves", std::move(curves)}});
  return data;
}

/// `RoutesData`: between the groups, or else the nodes, that take part in most infections.
Value routes_data(const Result& result) {
  constexpr std::size_t most_ends = 24;
  const RecordedTables& tables = result.epidemic().recorded;
  const bool by_group = !tables.group_transmissions.empty();
  const std::vector<Transmission>& pairs =
      by_group ? tables.group_transmissions : tables.transmissions;
  const auto& names = by_group ? result.recordings.group_names : result.recordings.labels;
  if (pairs.empty()) return {};
  std::vector<double> parts(names.size());
  for (const Transmission& pair : pairs) {
    parts[pair.source] += pair.infections;
    parts[pair.target] += pair.infections;
  }
  // A loaded result knows the names in another order, so only the names may break a tie.
  const auto by_name = [&](std::size_t a, std::size_t b) { return label_less(names[a], names[b]); };
  Indices ends = all_indices(names.size());
  if (!by_group) std::erase_if(ends, [&](std::size_t end) { return parts[end] == 0; });
  const std::size_t count = ends.size();
  std::ranges::sort(ends, [&](std::size_t a, std::size_t b) {
    return parts[a] != parts[b] ? parts[a] > parts[b] : by_name(a, b);
  });
  ends.resize(std::min(count, most_ends));
  std::ranges::sort(ends, by_name);
  std::map<std::size_t, std::size_t> places;
  Value::List shown;
  for (const std::size_t end : ends) {
    places[end] = shown.size();
    shown.emplace_back(shown_label(names[end]));
  }
  std::vector<double> cells(ends.size() * ends.size());
  for (const Transmission& pair : pairs) {
    if (!places.contains(pair.source) || !places.contains(pair.target)) continue;
    cells[places[pair.source] * ends.size() + places[pair.target]] = pair.infections;
  }
  return Value::Entries{{"kind", by_group ? shown_label(result.recordings.groups) : "node"},
                        {"names", std::move(shown)},
                        {"count", count},
                        {"infections", packed(all_indices(cells.size()),
                                              [&](std::size_t cell) { return cells[cell]; })}};
}

/// `Columns`: the reproduction number at these rows, each pooled with those since the one before.
Value reproduction_data(const Result& result, const Indices& rows) {
  const Epidemic& epidemic = result.epidemic();
  const std::vector<double>& reproduction = epidemic.recorded.reproduction;
  if (reproduction.empty()) return {};
  const double cells =
      static_cast<double>(result.counted()) * static_cast<double>(result.network.nodes);
  std::size_t next = 0;
  const auto pooled = [&](std::size_t last) {
    double cases = 0;
    double offspring = 0;
    for (; next <= last; ++next) {
      if (std::isnan(reproduction[next])) continue;
      // SIS has no incidence, and step 0 none either.
      const bool is_known = next > 0 && !epidemic.outbreak_steps.empty();
      const double weight = is_known ? cells * epidemic.outbreak_steps[next].incidence : few_cases;
      cases += weight;
      offspring += weight * reproduction[next];
    }
    return cases < few_cases ? not_computed : offspring / cases;
  };
  return Value::Entries{{"step", steps_data(result, rows)}, {"reproduction", packed(rows, pooled)}};
}

/// `Columns`, of generations.csv.
Value generations_data(const Result& result) {
  std::vector<Generation> generations = result.epidemic().recorded.generations;
  if (generations.empty()) return {};
  while (generations.size() > 1 &&
         generations.back().cases * static_cast<double>(result.counted()) < few_cases) {
    generations.pop_back();
  }
  const Indices kept = evenly_spaced(generations.size(), kept_record_steps);
  return Value::Entries{
      {"generation", Value::List(kept.begin(), kept.end())},
      {"cases", packed(kept, [&](std::size_t row) { return generations[row].cases; })},
      {"offspring", packed(kept, [&](std::size_t row) { return generations[row].offspring; })}};
}

}  // namespace

bool has_outbreak_charts(const Result& result) {
  const Recordings& recordings = result.recordings;
  return row_of(result.process).immunity || recordings.final_sizes || recordings.transmissions ||
         !recordings.groups.empty() || !recordings.fan.empty();
}

Value records_data(const Result& result) {
  if (!has_outbreak_charts(result)) return {};
  const OutbreakFigures figures = result.outbreak.value_or(OutbreakFigures{});
  const Indices rows = evenly_spaced(result.step_rows().rows(), kept_record_steps);
  return Value::Entries{
      {"given", result.given ? result.given->final_size : 0},
      {"takeOffSize", program::shows_take_off(result) ? figures.take_off_size : 0},
      {"fan", fan_data(result, rows)},
      {"sizes", size_chances(result)},
      {"risks", risk_data(figures.most_at_risk)},
      {"groups", groups_data(result, rows)},
      {"routes", routes_data(result)},
      {"reproduction", reproduction_data(result, rows)},
      {"generations", generations_data(result)}};
}

}  // namespace transnn::report
