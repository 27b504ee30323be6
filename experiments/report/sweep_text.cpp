#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "analysis/lead.hpp"
#include "report/html.hpp"
#include "report/paths.hpp"
#include "report/scenarios.hpp"
#include "report/text.hpp"
#include "results/outcomes.hpp"
#include "settings/grid.hpp"

namespace transnn::report {
namespace {

constexpr std::size_t max_listed_points = 200;

/// The least and the largest of some values, leaving out those that were not computed.
struct Spread {
  double least = not_computed;
  double most = not_computed;
  std::size_t count = 0;

  void add(double value) {
    least = std::fmin(least, value);
    most = std::fmax(most, value);
    count += std::isnan(value) ? 0 : 1;
  }
  /// "1% to 2%", with `percent` for `format`.
  std::string text(std::string (*format)(double, int)) const {
    const std::string last = format(most, 3);
    return format(least, 3) == last ? last : format(least, 3) + " to " + last;
  }
};

Spread spread_of(const SweepResult& sweep, const std::function<double(const SweepRow&)>& value) {
  Spread spread;
  for (const SweepRow& point : sweep.table) spread.add(value(point));
  return spread;
}

std::vector<std::string> swept_texts(const SweepResult& sweep, std::size_t row) {
  std::vector<std::string> texts;
  for (const std::size_t position : program::point_positions(sweep.axes, row)) {
    texts.push_back(swept_text(sweep.axes[texts.size()], position));
  }
  return texts;
}

/// "model.recovery = 0.1 and model.transmission = 0.2", for the point of this number.
std::string point_html(const SweepResult& sweep, std::size_t point) {
  std::vector<std::string> settings;
  for (const std::string& text : swept_texts(sweep, point - 1)) {
    settings.push_back(label_html(sweep.axes[settings.size()].key + " = " + text));
  }
  return settings.empty() ? "the only point" : listed(settings, "and");
}

std::string sweep_holds_answer(const SweepResult& sweep, const Finding& check,
                               const AcrossPoints& across) {
  const std::string level = percent(sweep.confidence, 10);
  const std::string points = counted(across.points, "point");
  std::string text;
  if (is_violated(check)) {
    text = fmt::format(
        "<b>No,</b> at {} confidence for all {} at once. Taken one at a time, {} of them violate "
        "it. The clearest is {}, for {}.",
        level, points, grouped(across.violated_points), point_html(sweep, across.worst_point),
        cell_html(check.worst.cell.value_or(CellEvidence{})));
  } else {
    text = fmt::format(
        "<b>The results are consistent with it,</b> at {} confidence for every node and step of "
        "all {} at once. That is not a proof: where samples decide, a violation smaller than an "
        "interval would go unseen. Four times the trajectories halve the intervals.",
        level, points);
    if (across.violated_points > 0) {
      text += fmt::format(
          " Taken one at a time, {} would be called violated, but none so clearly that chance "
          "cannot explain it among this many.",
          counted(across.violated_points, "point"));
    }
  }
  return answer_html("Does the bound hold?", text);
}

std::string sweep_tightness_answers(const SweepResult& sweep, const BoundRow& bound,
                                    const AcrossPoints& across) {
  std::string tight = fmt::format(
      "The gap, bound minus probability, averaged over a point's nodes and steps, is <b>{}</b>.",
      spread_of(sweep, &SweepRow::mean_gap).text(decimal));
  const Spread closed = spread_of(sweep, &SweepRow::gap_closed);
  if (closed.count > 0) {
    tight += fmt::format(" The pair bound closes <b>{}</b> of it{}.", closed.text(percent),
                         closed.count == sweep.table.size()
                             ? ""
                             : ", at the " + counted(closed.count, "point") +
                                   " where that can be told from sampling error");
  }
  // The table has the mean gap of TransNN's bound alone.
  if (bound.name != "transnn") {
    const bool ever = bound.subject == Subject::ever;
    const auto gap = [&](const SweepRow& point) {
      return value_of(point.bounds, bound.name) - (ever ? point.attack.value : point.prevalence);
    };
    tight = fmt::format("At the last step, the bound minus the sampled {} is <b>{}</b>.",
                        ever ? "attack rate" : "prevalence", spread_of(sweep, gap).text(decimal));
  }
  const double max_gap = across.max_gap.value_or(0);
  return answer_html("How tight is it?", tight) +
         loosest_answer(max_gap, fmt::format("At {}, where one node has <b>a gap of {}</b>.",
                                             point_html(sweep, across.loosest_point.value_or(1)),
                                             decimal(max_gap, 3)));
}

std::string threshold_answer(const SweepResult& sweep) {
  std::map<Outlook, Spread> prevalence;
  for (const SweepRow& point : sweep.table) {
    if (std::isnan(point.spectral_radius)) continue;
    const auto [lower, upper] = point.radius_bracket;
    prevalence[outlook_of(lower, upper)].add(point.prevalence);
  }
  const Spread& below = prevalence[Outlook::dies_out];
  const Spread& above = prevalence[Outlook::may_last];
  if (below.count == 0 || above.count == 0) return "";
  std::string text = fmt::format(
      "At the {} with a spectral radius below 1, at most {} of the nodes are infected at the last "
      "step. At the {} above 1, {} are.",
      counted(below.count, "point"), percent(below.most), grouped(above.count),
      above.text(percent));
  if (const std::size_t undecided = prevalence[Outlook::undecided].count; undecided > 0) {
    text += fmt::format(" At {} the radius cannot be told from 1.", counted(undecided, "point"));
  }
  const auto is_settled_by_pairs = [](const SweepRow& point) {
    return point.pair_radius < 1 && point.radius_bracket.upper >= 1;
  };
  if (const auto more = std::ranges::count_if(sweep.table, is_settled_by_pairs); more > 0) {
    text += fmt::format(
        " At {} of those that are not below 1, the pair radius is, which proves that the epidemic "
        "dies out.",
        more);
  }
  return answer_html("Where does it take off?", text);
}

std::string attack_answer(const SweepResult& sweep) {
  const Spread attack = spread_of(sweep, [](const SweepRow& point) { return point.attack.value; });
  if (attack.count == 0) return "";
  std::string text = fmt::format(
      "The attack rate, the share of the nodes ever infected by the last step, is <b>{}</b>.",
      attack.text(percent));
  const Spread running = spread_of(sweep, [](const SweepRow& point) {
    return std::isnan(point.attack.value) ? not_computed
                                          : std::fmax(point.still_running, 1 - point.extinct);
  });
  if (running.most > 0) {
    text += fmt::format(
        " More steps can raise it, since <b>{} of the epidemics are still running</b> then.",
        running.text(percent));
  }
  return answer_html("How large does it get?", text);
}

std::string chance_answer(const SweepResult& sweep) {
  const std::string too_few = program::too_few_clause(sweep);
  const Spread seen =
      spread_of(sweep, [](const SweepRow& point) { return point.log_likelihood.value; });
  if (seen.count > 0) {
    return answer_html(
        "How likely was what was seen?",
        fmt::format("Its log-likelihood is <b>{}</b>. All else on this page is given it{}.",
                    seen.text([](double value, int digits) { return decimal(value, digits + 1); }),
                    too_few.empty() ? "" : ", but " + too_few));
  }
  const Spread given = spread_of(sweep, [](const SweepRow& point) { return point.given.value; });
  if (given.count > 0) {
    return answer_html(
        "How likely is it?",
        fmt::format(
            "The chance of meeting <code>given.final_size</code> is <b>{}</b>. All else on this "
            "page is of those trajectories alone{}.",
            given.text(percent), too_few.empty() ? "" : ", but " + too_few));
  }
  const Spread chance =
      spread_of(sweep, [](const SweepRow& point) { return point.take_off.value; });
  const Spread size =
      spread_of(sweep, [](const SweepRow& point) { return point.take_off_attack.value; });
  if (size.count == 0) return "";
  return answer_html(
      "Does it take off?",
      fmt::format(
          "The chance of that is <b>{}</b>. If it does, it reaches {} of the nodes on average.",
          chance.text(percent), size.text(percent)));
}

std::string outcome_headline(const SweepResult& sweep, program::SweepLead lead) {
  const bool by_attack = lead == program::SweepLead::attack;
  const Spread spread = spread_of(sweep, [&](const SweepRow& point) {
    return by_attack ? point.attack.value : point.prevalence;
  });
  if (spread.count == 0) return "No trajectory met the condition";
  return fmt::format("The {} is {} across the sweep",
                     by_attack ? "attack rate" : "prevalence at the last step",
                     spread.text(percent));
}

/// The policies over all points. A point compares exact costs if it has all of them.
struct Ranking {
  std::map<std::string, std::size_t> wins{};  ///< Ties included.
  std::map<std::string, Spread> above_cheapest{};
  std::map<std::string, Spread> excess_at_most{};
  std::map<std::string, Spread> approximate_excess{};
  bool exact = true;

  void add(const std::vector<Named<PolicyCost>>& costs) {
    const bool all_exact = std::none_of(costs.begin(), costs.end(), [](const auto& policy) {
      return std::isnan(policy.value.exact) && !std::isnan(policy.value.cost);
    });
    exact = exact && all_exact;
    const auto member = all_exact ? &PolicyCost::exact : &PolicyCost::cost;
    double least = not_computed;
    bool precise = all_exact;
    for (const auto& [name, cost] : costs) {
      least = std::fmin(least, cost.*member);
      if (cost.*member == least) precise = all_exact || is_precise(cost);
    }
    for (const auto& [name, cost] : costs) {
      const bool won = cost.*member <= least * (1 + tie_tolerance);
      wins[name] += won ? 1 : 0;
      above_cheapest[name].add(won ? 0 : precise ? cost.*member / least - 1 : not_computed);
      excess_at_most[name].add(limits_of(cost).excess_at_most);
      approximate_excess[name].add(limits_of(cost).approximate_excess);
    }
  }
};

/// Whether the MDP is solved for the mean cost of the very problem on which it is judged.
bool is_mdp_optimal(const SweepResult& sweep) {
  return std::ranges::none_of(std::array{"risk", "design", "delay"}, [&](const char* leaf) {
    const Value& value = sweep.settings["control"][leaf];
    const std::string key = fmt::format("control.{}", leaf);
    return (!value.is_null() && value.number() != 0) ||
           std::ranges::any_of(sweep.axes,
                               [&](const Axis& axis) { return axis.key.starts_with(key); });
  });
}

std::string sweep_policy_topic(const SweepResult& sweep) {
  Ranking ranking;
  for (const SweepRow& point : sweep.table) ranking.add(point.costs);
  if (ranking.wins.empty()) return "";
  const auto& [best, wins] = *std::max_element(
      ranking.wins.begin(), ranking.wins.end(),
      [](const auto& left, const auto& right) { return left.second < right.second; });
  std::string text = fmt::format("<b>{}</b> has the least {} cost at {} of {}.", label_html(best),
                                 ranking.exact ? "exact" : "sampled", grouped(wins),
                                 counted(sweep.table.size(), "point"));
  std::vector<std::string> others;
  for (const auto& [name, excess] : ranking.above_cheapest) {
    if (excess.count == 0 || (name == best && excess.most == 0)) continue;
    others.push_back(fmt::format("{} costs {} more", label_html(name), excess.text(percent)));
  }
  if (!others.empty()) text += " Against each point's cheapest, " + listed(others, "and") + ".";
  if (!ranking.exact) text += " A small difference between sampled costs may be chance.";
  if (ranking.wins.contains("mdp") && !is_mdp_optimal(sweep)) {
    text +=
        " These are mean costs, which the MDP does not minimise under risk, a design or a delay.";
  }
  text = answer_html("Which policy is best?", text);
  const Spread& excess = ranking.excess_at_most[best];
  std::string distance;
  if (excess.count > 0) {
    distance = fmt::format(
        "At each of the {} with a floor under every policy's cost, {} costs "
        "<b>at most {} more than the optimum</b>. The least such limit is {}. ",
        counted(excess.count, "point"), label_html(best), percent(excess.most),
        percent(excess.least));
  }
  if (const Spread& approximate = ranking.approximate_excess[best]; approximate.count > 0) {
    distance += fmt::format("The approximate intervals put it within {} of the optimum.",
                            approximate.text(percent));
  }
  if (best != "mdp" || !is_mdp_optimal(sweep))
    text += answer_html("How far from optimal?", distance);
  return topic_html(fmt::format("The best policy is {}, at {} of {}", label_html(best),
                                grouped(wins), counted(sweep.table.size(), "point")),
                    text);
}

/// All rows of a short table. Of a long one, the first violated ones, and then evenly spaced ones.
Indices listed_rows(const std::vector<SweepRow>& table) {
  if (table.size() <= max_listed_points) return all_indices(table.size());
  Indices rows;
  for (std::size_t row = 0; row < table.size() && rows.size() < max_listed_points - 2; ++row) {
    if (table[row].verdict == Verdict::violated) rows.push_back(row);
  }
  for (const std::size_t row : evenly_spaced(table.size(), max_listed_points - rows.size())) {
    rows.push_back(row);
  }
  sort_unique(rows);
  return rows;
}

/// The numbers in the table of points, by their headings.
std::vector<Named<double>> listed_numbers(const SweepResult& sweep, const SweepRow& point) {
  std::vector<Named<double>> numbers{
      {"Spectral radius", point.spectral_radius},
      {"Pair radius", point.pair_radius},
      {"Final prevalence", point.prevalence},
      {"Approximate lower", point.interval.lower},
      {"Approximate upper", point.interval.upper},
      {"Attack rate", point.attack.value},
      {"Still running", std::isnan(point.attack.value) ? not_computed : point.still_running},
      {"Chance of take-off", point.take_off.value},
      {"Attack rate if it takes off", point.take_off_attack.value},
      {"Chance of the condition",
       std::isnan(point.effective_trajectories) ? point.given.value : not_computed},
      {"Log-likelihood", point.log_likelihood.value},
      {"Reproduction number", point.reproduction_number.value}};
  // The attack rate is what such a sweep is about, so it stands first.
  if (std::ranges::count(sweep.column_groups, program::immunity_columns) > 0) {
    std::rotate(numbers.begin() + 2, numbers.begin() + 5, numbers.end());
  }
  for (const BoundRow& bound : shown_bounds(sweep)) {
    numbers.push_back(
        {fmt::format("The {} bound", bound.title), value_of(point.bounds, bound.name)});
  }
  if (shows_bound(sweep, "transnn")) numbers.push_back({"TransNN's largest gap", point.max_gap});
  for (const std::string& name : sweep.policies) {
    const PolicyCost* policy = find_named(point.costs, name);
    numbers.push_back({"Cost of " + escape(name), policy != nullptr ? policy->cost : not_computed});
  }
  numbers.push_back({"Estimated floor", point.floor.value});
  return numbers;
}

std::string points_section(const SweepResult& sweep) {
  TableRow header{"Point"};
  for (const Axis& axis : sweep.axes) header.push_back(escape(axis.key));
  header.emplace_back("Verdict");
  const std::size_t text_columns = header.size();
  for (const auto& number : listed_numbers(sweep, {})) header.push_back(number.name);
  const bool any_violated =
      std::ranges::any_of(shown_checks(sweep, sweep.checks), [](const auto& check) {
        return check.value.across.value_or(AcrossPoints{}).violated_points > 0;
      });
  std::vector<TableRow> rows;
  for (const std::size_t index : listed_rows(sweep.table)) {
    const SweepRow& point = sweep.table[index];
    TableRow row{grouped(index + 1)};
    for (const std::string& text : swept_texts(sweep, index)) row.push_back(escape(text));
    row.push_back(verdict_html(any_violated ? point.verdict : Verdict::consistent));
    for (const auto& number : listed_numbers(sweep, point)) row.push_back(decimal(number.value));
    rows.push_back(std::move(row));
  }
  std::string note = "Each verdict and interval holds for its point alone.";
  if (!sweep.policies.empty()) note += " Costs are sampled.";
  if (rows.size() < sweep.table.size()) {
    note += fmt::format(
        " Listed are {} of {}: violated ones first, then evenly spaced ones. sweep.csv has all.",
        grouped(rows.size()), counted(sweep.table.size(), "point"));
  }
  return section_html("points", "Points",
                      table_html("points-table", header, rows, text_columns) + note_html(note));
}

std::string sweep_bound_answers(const SweepResult& sweep) {
  const std::optional<MainBound> bound = main_bound(sweep);
  if (!bound) return no_bound_answer(sweep);
  const AcrossPoints across = bound->check.across.value_or(AcrossPoints{});
  return sweep_holds_answer(sweep, bound->check, across) +
         guarantee_answer(*bound, sweep.confidence) +
         sweep_tightness_answers(sweep, bound->row, across);
}

}  // namespace

PageText sweep_text(const SweepResult& sweep) {
  const program::SweepLead lead = program::lead_of(sweep);
  const std::string outcomes =
      attack_answer(sweep) + chance_answer(sweep) + threshold_answer(sweep);
  std::string topics = scenarios_topic(sweep) + sweep_policy_topic(sweep);
  std::string answers = sweep_bound_answers(sweep);
  if (lead == program::SweepLead::bounds) {
    answers += outcomes;
  } else {
    topics += topic_html(outcome_headline(sweep, lead), outcomes);
  }
  return {
      fmt::format("{} · {} in all · first point: {}", counted(sweep.table.size(), "point"),
                  counted(sweep.trajectories, "trajectory"), network_facts(sweep.network)),
      verdict_section(sweep, sweep.checks, topics, answers) +
          charts_section("sweep", "Across the sweep") +
          checks_section(sweep, sweep.checks,
                         "Verdicts and p-values are adjusted for the number of points. “Violated "
                         "alone” counts the points that fail before that adjustment.") +
          points_section(sweep)};
}

}  // namespace transnn::report
