#include <cmath>

#include <fmt/format.h>

#include "analysis/wording.hpp"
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
  text +=
      exact ? fmt::format("an exact expected cost of {}.", decimal(least, 6))
            : fmt::format("a sampled cost of {} ({}{}).", decimal(least, 5),
                          best.guaranteed() ? "" : "approximately ", range_text(best.interval, 5));
  if (!ties.empty()) {
    text += exact ? " It ties with "
                  : " By the approximate intervals of their differences, the samples cannot tell "
                    "it from ";
    text += listed(ties, "and") + ".";
  }
  if (!dearer.empty()) text += " Of the others, " + listed(dearer, "and") + ".";
  return answer_html("Which policy is best?", text);
}

std::string floor_sentences(const FloorFigures& floor) {
  const double limit = std::isnan(floor.exact) ? floor.sampled.interval.lower : floor.exact;
  const std::string estimate =
      fmt::format("The {}floor under every policy's cost is estimated at {} (approximately {}).",
                  floor.tightened ? "tightened " : "", decimal(floor.sampled.value, 5),
                  range_text(floor.guaranteed() ? floor.approximate : floor.sampled.interval, 5));
  if (std::isnan(floor.exact) && !floor.guaranteed()) return estimate;
  return fmt::format("No policy can cost less than {}. {}",
                     decimal(program::rounded_down(limit, 5), 5),
                     std::isnan(floor.exact) ? estimate : "That is the floor, by the exact chain.");
}

/// How far the best policy can be from the optimum: by V_0 where that is known, else by the floor.
std::string distance_text(const Comparison& comparison, const PolicyResult& best) {
  if (!std::isnan(comparison.optimum)) {
    return fmt::format("{} No policy can cost less than the MDP's V<sub>0</sub> = {}.",
                       best.gap > tie_tolerance
                           ? fmt::format("It costs <b>{}{} more</b>.",
                                         std::isnan(best.exact) ? "about " : "", percent(best.gap))
                       : std::isnan(best.exact)
                           ? "<b>The samples cannot tell it from the optimum.</b>"
                           : "<b>It is optimal.</b>",
                       decimal(comparison.optimum, 6));
  }
  if (comparison.floor) {
    std::string text;
    if (best.guaranteed() && std::isfinite(best.excess_at_most)) {
      text = fmt::format(
          "It costs <b>at most {} more than the optimum</b>, allowing for sampling error and "
          "for costs too rare to have been drawn. ",
          percent(best.excess_at_most));
    }
    const double approximate = best.guaranteed() ? best.approximate_excess : best.excess_at_most;
    if (std::isfinite(approximate)) {
      text += fmt::format("The approximate intervals put it within {} of the optimum. ",
                          percent(approximate));
    }
    return text + floor_sentences(*comparison.floor);
  }
  const std::string& reason = comparison.no_floor_reason;
  return "The MDP was not solved, so a policy that was not tried may be better." +
         (reason.empty() ? "" : " There is no floor under the costs: " + escape(reason) + ".");
}

std::string control_headline(const Comparison& comparison, const PolicyResult& best) {
  const std::string text = "The best policy is " + label_html(best.policy);
  if (!std::isnan(comparison.optimum)) {
    const bool exact = !std::isnan(best.exact);
    if (best.gap <= tie_tolerance)
      return text + (exact ? ", which is optimal" : ", which seems optimal");
    return text + (exact ? ", " : ", about ") + percent(best.gap) + " above the optimum";
  }
  return text + (best.guaranteed() && std::isfinite(best.excess_at_most)
                     ? ", at most " + percent(best.excess_at_most) + " above the optimum"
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

std::string search_note(const std::string& policy, const Search& search) {
  const char* const outcome = search.converged ? "converged"
                              : search.cycled  ? "fell into a cycle"
                                               : "had not converged";
  std::string text = fmt::format(
      " For {}, the paper's rule {} after {}, with J<sub>2</sub> = {}.", label_html(policy),
      outcome, counted(search.iterations, "iteration"), decimal(search.cost_before, 6));
  if (search.refined) {
    text += fmt::format(" After the improving search, J<sub>2</sub> = {}.",
                        decimal(search.cost_after, 6));
  }
  return text + " The schedule is not proved to minimise J<sub>2</sub>.";
}

TableRow policy_row(const PolicyResult& policy, const Summary& summary) {
  const bool guaranteed = policy.guaranteed();
  TableRow row{label_html(policy.policy), decimal(policy.cost, 5),
               guaranteed ? range_text(policy.interval, 5) : "–",
               range_text(guaranteed ? policy.approximate : policy.interval, 5),
               decimal(policy.exact, 6)};
  for (const BoundRow& bound : shown_bounds(summary)) {
    row.push_back(decimal(bound_value(policy.bounds, bound), 6));
  }
  const OutbreakFigures outbreak = policy.outbreak.value_or(OutbreakFigures{});
  // Beside the true distance from the optimum, a limit on it would only confuse.
  const double excess_at_most =
      guaranteed && std::isnan(policy.gap) ? policy.excess_at_most : not_computed;
  row.insert(row.end(),
             {percent(std::abs(policy.gap) <= tie_tolerance ? 0 : policy.gap),
              percent(excess_at_most), decimal(policy.infections), decimal(policy.vaccinations),
              percent(outbreak.attack.value_or(no_estimate).value),
              percent(outbreak.attack ? outbreak.still_running : not_computed),
              policy.solve_seconds > 0 ? program::seconds_text(policy.solve_seconds) : "–"});
  return row;
}

}  // namespace

std::string control_topic(const Comparison& comparison) {
  for (const PolicyResult& policy : comparison.policies) {
    if (policy.policy != comparison.best) continue;
    return topic_html(
        control_headline(comparison, policy),
        best_answer(comparison, policy) +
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
      "An infected node costs c = {} a step and a vaccination 1. A vaccination multiplies the "
      "links into its node by β = {} for one step. J<sub>1</sub> is the true expected cost. Only a "
      "fixed schedule has a cost under a bound; under TransNN's it is called J<sub>2</sub>. "
      "Infections are counted in node-steps.",
      decimal(comparison.control.cost, 6), decimal(comparison.control.beta, 6));
  if (const auto& floor = comparison.floor) {
    note += " " + floor_sentences(*floor);
    if (std::isnan(comparison.optimum) && floor->guaranteed()) {
      note +=
          " “At most” compares the upper end of a policy's interval with the lower end of the "
          "floor's.";
    }
  }
  std::vector<TableRow> rows;
  for (const PolicyResult& policy : comparison.policies) {
    rows.push_back(policy_row(policy, summary));
    if (policy.search) note += search_note(policy.policy, *policy.search);
  }
  return section_html(
      "control", "Vaccination policies",
      table_html("policies-table", header, rows) + note_html(note) + charts_html("control"));
}

}  // namespace transnn::report
