#include <algorithm>

#include <fmt/core.h>

#include "report/columns.hpp"
#include "report/html.hpp"
#include "report/parts.hpp"
#include "report/sweep_points.hpp"
#include "report/verdict.hpp"

namespace transnn::report {
namespace {

/// "model.recovery = 0.1 and model.transmission = 0.2".
std::string point_html(const Json& summary, std::size_t row) {
  std::vector<std::string> settings = point_values(summary, row);
  for (std::size_t key = 0; key < settings.size(); ++key) {
    settings[key] = label_html(text_at(summary.at("keys").at(key), "key") + " = " + settings[key]);
  }
  return settings.empty() ? "the only point" : listed(settings);
}

std::string sweep_holds_answer(const Json& summary, const Json& check) {
  const std::string level = percent(number_at(summary, "confidence"), 10);
  const std::string points = counted(whole_at(check, "points"), "point");
  const std::size_t violated = whole_at(check, "violated_points");
  std::string text;
  if (is_violated(check)) {
    text = fmt::format(
        "<b>No,</b> at {} confidence for all {} at once. Taken one at a time, {} of them violate "
        "it. The clearest is {}, for {}.",
        level, points, grouped(violated), point_html(summary, whole_at(check, "worst_point") - 1),
        cell_html(check.at("worst")));
  } else {
    text = fmt::format(
        "<b>The results are consistent with it,</b> at {} confidence for every node and step of "
        "all {} at once. That is not a proof: where samples decide, a violation smaller than an "
        "interval would go unseen. Four times the trajectories halve the intervals.",
        level, points);
    if (violated > 0) {
      text += fmt::format(
          " Taken one at a time, {} would be called violated, but none so clearly that chance "
          "cannot explain it among this many.",
          counted(violated, "point"));
    }
  }
  return answer_html("Does the bound hold?", text);
}

std::string threshold_answer(const SweepFacts& facts) {
  const Spread& below = facts.prevalence_below;
  const Spread& above = facts.prevalence_above;
  if (below.count == 0 || above.count == 0) return "";
  return answer_html(
      "Where does it take off?",
      fmt::format("At the {} with a spectral radius below 1, at most {} of the nodes are infected "
                  "at the last step. At the other {}, from {} to {} are.",
                  counted(below.count, "point"), percent(below.most), grouped(above.count),
                  percent(above.least), percent(above.most)));
}

std::string sweep_policy_answer(const Json& summary, const SweepFacts& facts) {
  if (facts.wins.empty()) return "";
  const auto best = std::max_element(
      facts.wins.begin(), facts.wins.end(),
      [](const auto& left, const auto& right) { return left.second < right.second; });
  std::string text =
      fmt::format("<b>{}</b> has the least {} cost at {} of {}.", label_html(best->first),
                  facts.all_costs_exact ? "exact" : "sampled", grouped(best->second),
                  counted(whole_at(summary, "points"), "point"));
  std::vector<std::string> others;
  for (const auto& [name, excess] : facts.excess) {
    if (name == best->first && excess.most == 0) continue;
    const std::string from = excess.least < excess.most ? percent(excess.least) + " to " : "";
    others.push_back(
        fmt::format("{} costs {}{} more", label_html(name), from, percent(excess.most)));
  }
  if (!others.empty()) text += " Against each point's cheapest, " + listed(others) + ".";
  if (!facts.all_costs_exact) text += " A small difference between sampled costs may be chance.";
  return answer_html("Which policy is best?", text);
}

std::string sweep_checks_section(const Json& checks) {
  std::vector<TableRow> rows;
  for (const auto& entry : checks.items()) {
    const Json& check = entry.value();
    rows.push_back({claim_html(entry.key()), verdict_html(is_violated(check)),
                    flag_at(check, "guaranteed") ? "yes" : "no",
                    decimal(number_at(check, "p_value"), 2), grouped(whole_at(check, "points")),
                    grouped(whole_at(check, "violated_points")),
                    decimal(number_at(check, "max_gap"), 3)});
  }
  return section_html(
      "checks", "Checks",
      table_html(
          "checks-table",
          {"Claim", "Verdict", "Guaranteed", "p-value", "Points", "Violated alone", "Largest gap"},
          rows, 3) +
          note_html("“Consistent” means that no violation was found, not that there is none. "
                    "Verdicts and p-values are adjusted for the number of points. “Violated alone” "
                    "counts the points that fail before that adjustment."));
}

std::string points_section(const std::filesystem::path& folder, const Json& summary,
                           const SweepFacts& facts) {
  const std::size_t points = whole_at(summary, "points");
  const Indices& violated = facts.violated_rows;
  Indices kept = violated;
  if (points <= max_listed_points || violated.size() < max_listed_points) {
    const std::size_t room = points <= max_listed_points ? points : max_listed_points - kept.size();
    for (const std::size_t row : evenly_spaced(points, room)) kept.push_back(row);
  }
  sort_unique(kept);
  TableRow header{"Point"};
  for (const Json& key : summary.at("keys")) header.push_back(escape(text_at(key, "key")));
  header.emplace_back("Verdict");
  const std::size_t text_columns = header.size();
  header.insert(header.end(), {"Spectral radius", "Final prevalence", "Lower", "Upper",
                               "TransNN bound", "Largest gap"});
  std::vector<std::string> names{"spectral_radius", "prevalence", "lower",
                                 "upper",           "transnn",    "max_gap"};
  for (const Json& policy : summary.at("policies")) {
    names.push_back("cost_" + policy.get<std::string>());
    header.push_back("Cost of " + escape(policy.get<std::string>()));
  }
  const Columns columns = read_columns(folder / "sweep.csv", points, kept, names);
  std::vector<TableRow> rows;
  for (std::size_t slot = 0; slot < kept.size(); ++slot) {
    TableRow row{grouped(kept[slot] + 1)};
    for (const std::string& value : point_values(summary, kept[slot])) row.push_back(escape(value));
    row.push_back(verdict_html(std::binary_search(violated.begin(), violated.end(), kept[slot])));
    for (const std::string& name : names) row.push_back(decimal(columns.numbers.at(name)[slot]));
    rows.push_back(std::move(row));
  }
  std::string note = "Each verdict and interval holds for its point alone.";
  if (!summary.at("policies").empty()) note += " Costs are sampled.";
  if (kept.size() < points) {
    note += fmt::format(
        " Listed are {} of {}: violated ones first, then evenly spaced ones. sweep.csv has all.",
        grouped(kept.size()), counted(points, "point"));
  }
  return section_html("points", "Points",
                      table_html("points-table", header, rows, text_columns) + note_html(note));
}

}  // namespace

Content sweep_content(const std::filesystem::path& folder, const Json& summary) {
  const SweepFacts facts = read_sweep_facts(folder, summary);
  const Json& checks = summary.at("checks");
  const Json& bound = checks.at("transnn_bound");
  const Spread& gaps = facts.mean_gap;
  const std::string tight = fmt::format(
      "The gap, bound minus probability, averaged over a point's nodes and steps, is <b>{}</b>.",
      gaps.least == gaps.most ? decimal(gaps.most, 3) + " at every point"
                              : "from " + range_text(gaps.least, gaps.most, 3));
  const std::string loosest = fmt::format("At {}, where one node has <b>a gap of {}</b>.",
                                          point_html(summary, whole_at(bound, "loosest_point") - 1),
                                          decimal(number_at(bound, "max_gap"), 3));
  const std::string answers = sweep_holds_answer(summary, bound) +
                              guarantee_answer(bound, number_at(summary, "confidence")) +
                              answer_html("How tight is it?", tight) +
                              loosest_answer(bound, loosest) + threshold_answer(facts) +
                              sweep_policy_answer(summary, facts);
  return {
      fmt::format("{} · {} in all · first point: {}", counted(whole_at(summary, "points"), "point"),
                  counted(whole_at(summary, "trajectories"), "trajectory"),
                  network_facts(summary.at("network"))),
      verdict_section(summary, checks, answers) +
          section_html("sweep", "Across the sweep", charts_html("sweep")) +
          sweep_checks_section(checks) + points_section(folder, summary, facts),
      sweep_data(folder, summary).dump()};
}

}  // namespace transnn::report
