#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "analysis/control_wording.hpp"
#include "report/html.hpp"
#include "report/text.hpp"

namespace transnn::report {
namespace {

std::string best_answer(const Comparison& comparison, const PolicyResult& best) {
  const bool exact = comparison.best_by == "exact";
  const double least = exact ? best.exact : best.cost;
  std::vector<std::string> ties;
  std::vector<std::string> dearer;
  for (const PolicyResult& policy : comparison.policies) {
    if (&policy == &best) continue;
    const double excess = (exact ? policy.exact : policy.cost) - least;
    const std::string name = label_html(policy.policy);
    if (exact ? excess <= tie_tolerance * least : policy.difference.interval.lower <= 0) {
      ties.push_back(name);
    } else {
      dearer.push_back(fmt::format(
          "{} costs {} more", name,
          (exact ? least > 0 : is_precise(best)) ? percent(excess / least) : decimal(excess)));
    }
  }
  std::string text = fmt::format("<b>{}</b>, with ", label_html(best.policy));
  text += exact ? fmt::format("an exact expected cost of {}.", decimal(least, 6))
                : fmt::format("a sampled cost of {} ({}{}).", decimal(least, 5),
                              std::isnan(limits_of(best).guaranteed.lower) ? "approximately " : "",
                              range_text(best.interval, 5));
  if (!ties.empty()) {
    text += exact ? " It ties with "
                  : " By the approximate intervals of their differences, the samples cannot tell "
                    "it from ";
    text += listed(ties, "and") + ".";
  }
  if (!dearer.empty()) text += " Of the others, " + listed(dearer, "and") + ".";
  return answer_html("Which policy is best?", text);
}

std::string floor_sentence(const FloorFigures& floor, const Comparison& comparison) {
  return " There is a floor under the costs: " +
         program::floor_clauses(floor, [](double cost) { return decimal(cost, 5); }) +
         program::weak_floor_clause(comparison) + ".";
}

/// By V_0.
std::string gap_words(const PolicyResult& best) {
  const bool exact = !std::isnan(best.exact);
  if (best.gap <= tie_tolerance) return exact ? "is optimal" : "seems optimal";
  return fmt::format("costs {}{} more than the optimum", exact ? "" : "about ", percent(best.gap));
}

/// How far the best policy can be from the optimum: by V_0 where that is known, else by the floor.
std::string distance_text(const Comparison& comparison, const PolicyResult& best) {
  const std::string optimum = program::optimum_words(comparison);
  if (!std::isnan(comparison.mean_optimum())) {
    return fmt::format("<b>It {}.</b> No policy can cost less than the MDP's V<sub>0</sub> = {}.",
                       gap_words(best), decimal(comparison.optimum, 6));
  }
  if (comparison.floor) {
    const program::CostLimits limits = limits_of(best);
    std::string text;
    if (std::isfinite(limits.excess_at_most)) {
      text = fmt::format(
          "It costs <b>at most {} more than {}</b>, allowing for sampling error and "
          "for costs too rare to have been drawn. ",
          percent(limits.excess_at_most), optimum);
    }
    if (std::isfinite(limits.approximate_excess)) {
      text += "The approximate intervals put it within " + percent(limits.approximate_excess) +
              " of " + optimum + ".";
    }
    return text + floor_sentence(*comparison.floor, comparison);
  }
  const std::string& reason = comparison.no_floor_reason;
  const bool has_mdp = std::ranges::count(comparison.policies, "mdp", &PolicyResult::policy) > 0;
  return fmt::format("The MDP was not solved{}, so a policy that was not tried may be better.",
                     has_mdp ? " for this comparison" : "") +
         (reason.empty() ? "" : " There is no floor under the costs: " + escape(reason) + ".");
}

std::string control_headline(const Comparison& comparison, const PolicyResult& best) {
  const std::string text = "The best policy is " + label_html(best.policy);
  if (!std::isnan(comparison.mean_optimum())) return text + ", which " + gap_words(best);
  const double excess =
      program::is_floor_weak(comparison) ? not_computed : limits_of(best).excess_at_most;
  return text + (std::isfinite(excess) ? ", at most " + percent(excess) + " above " +
                                             program::optimum_words(comparison)
                                       : ", of those that were tried");
}

std::string conservatism_answer(const Conservatism& facts) {
  std::string text = fmt::format("Its schedule makes {}, and the MDP {} on average.",
                                 counted(facts.schedule_vaccinations, "vaccination"),
                                 decimal(facts.mdp_vaccinations));
  if (!std::isnan(facts.covered)) {
    const bool all = facts.covered >= 1 - tie_tolerance;
    // A share just below 1 must not be rounded to 100%.
    const std::string share = facts.covered > 0.9999 ? "over 99.99%" : percent(facts.covered, 4);
    text += fmt::format(
        " The schedule covers <b>{} of the MDP's vaccinations</b> and adds {}. The paper observes "
        "that TransNN control includes all of the MDP's actions; here it {}.",
        all ? "all" : share, decimal(facts.added), all ? "does too" : "does not");
  }
  return answer_html("Is TransNN control more conservative?", text);
}

std::string caveats_answer(const Comparison& comparison) {
  std::string text;
  for (const auto& [heading, clause] : program::problem_caveats(comparison)) {
    text += fmt::format("{}{}: {}.", text.empty() ? "" : " ", heading, escape(clause));
  }
  return text.empty() ? "" : answer_html("What were they solved for?", text);
}

std::string search_note(const std::string& policy, const Search& search, bool has_design) {
  const char* const outcome = search.converged ? "converged"
                              : search.cycled  ? "fell into a cycle"
                                               : "had not converged";
  std::string text =
      fmt::format(" For {}{}, the paper's rule {} after {}, with J<sub>2</sub> = {}.",
                  label_html(policy), has_design ? " on the design" : "", outcome,
                  counted(search.iterations, "iteration"), decimal(search.cost_before, 6));
  if (search.refined) {
    text += fmt::format(" After the improving search, J<sub>2</sub> = {}.",
                        decimal(search.cost_after, 6));
  }
  return text + " The schedule is not proved to minimise J<sub>2</sub>.";
}

TableRow policy_row(const PolicyResult& policy, const Summary& summary) {
  const program::CostLimits limits = limits_of(policy);
  TableRow row{label_html(policy.policy), decimal(policy.cost, 5), range_text(limits.guaranteed, 5),
               range_text(limits.approximate, 5), decimal(policy.exact, 6)};
  for (const BoundRow& bound : shown_bounds(summary)) {
    row.push_back(decimal(value_of(policy.bounds, bound.name), 6));
  }
  const OutbreakFigures outbreak = policy.outbreak.value_or(OutbreakFigures{});
  // Beside the true distance from the optimum, a limit on it would only confuse.
  const double excess_at_most = std::isnan(policy.gap) ? limits.excess_at_most : not_computed;
  row.insert(
      row.end(),
      {percent(std::abs(policy.gap) <= tie_tolerance ? 0 : policy.gap), percent(excess_at_most),
       decimal(policy.infections), decimal(policy.vaccinations), percent(policy.attack.value),
       percent(outbreak.attack ? outbreak.still_running : not_computed),
       policy.solve_seconds > 0 ? program::seconds_text(policy.solve_seconds) : "–"});
  return row;
}

std::string tails_html(const Comparison& comparison) {
  if (std::isnan(comparison.policies.front().q50)) return "";
  std::vector<TableRow> rows;
  rows.reserve(comparison.policies.size());
  for (const PolicyResult& policy : comparison.policies) {
    const Estimate& over = policy.over_capacity;
    rows.push_back({label_html(policy.policy), decimal(policy.q50, 5), decimal(policy.q95, 5),
                    decimal(policy.tail_mean, 5),
                    std::isnan(over.value) ? "–" : percent_estimate(over, false)});
  }
  return table_html("tails-table",
                    {"Policy", "Median cost", "95% quantile", "Mean of the worst 5%",
                     "Chance of passing the capacity"},
                    rows);
}

}  // namespace

std::string control_topic(const Comparison& comparison) {
  for (const PolicyResult& policy : comparison.policies) {
    if (policy.policy != comparison.best) continue;
    return topic_html(
        control_headline(comparison, policy),
        best_answer(comparison, policy) + caveats_answer(comparison) +
            answer_html("How far from optimal?", distance_text(comparison, policy)) +
            (comparison.conservatism ? conservatism_answer(*comparison.conservatism) : ""));
  }
  return "";
}

std::string control_section(const Comparison& comparison, const Summary& summary) {
  TableRow header{"Policy", "Sampled cost", percent(summary.confidence, 10) + " interval",
                  "Approximate interval", "Exact J<sub>1</sub>"};
  for (const BoundRow& bound : shown_bounds(summary)) {
    header.push_back(fmt::format("Under the {} bound", bound.title));
  }
  header.insert(header.end(), {"Above V<sub>0</sub>", "Above the optimum, at most", "Infections",
                               "Vaccinations", "Attack rate", "Still running", "Solved in"});
  std::string note = fmt::format(
      "Here {}. An infected node costs c a step{}. A vaccination multiplies the links into its "
      "node by beta for one step. J<sub>1</sub> is the true expected cost. Only a fixed schedule "
      "has a cost under a bound; under TransNN's it is called J<sub>2</sub>. Infections are "
      "counted in node-steps.",
      program::problem_words(comparison),
      comparison.control.dose_cost == 1 ? ", and a vaccination 1" : "");
  if (comparison.floor) note += floor_sentence(*comparison.floor, comparison);
  if (comparison.floor && std::isnan(comparison.mean_optimum())) {
    note += " “At most” compares the upper end of a policy's interval with the floor's lower end.";
  }
  std::vector<TableRow> rows;
  for (const PolicyResult& policy : comparison.policies) {
    rows.push_back(policy_row(policy, summary));
    if (policy.search) note += search_note(policy.policy, *policy.search, comparison.has_design);
  }
  return section_html("control", "Vaccination policies",
                      table_html("policies-table", header, rows) + note_html(note) +
                          tails_html(comparison) + charts_html("control"));
}

}  // namespace transnn::report
