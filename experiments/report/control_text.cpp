#include <cmath>

#include <fmt/core.h>

#include "report/html.hpp"
#include "report/parts.hpp"
#include "report/verdict.hpp"

namespace transnn::report {
namespace {

/// Exact costs this close, relative to their size, are a tie.
constexpr double tie_tolerance = 1e-9;

const Json* find_policy(const Json& summary, const std::string& name) {
  for (const Json& policy : summary.at("policies")) {
    if (text_at(policy, "policy") == name) return &policy;
  }
  return nullptr;
}

std::string best_answer(const Json& summary, const Json& best) {
  const bool exact = text_at(summary.at("control"), "best_by") == "exact";
  const char* const key = exact ? "exact" : "cost";
  const double least = number_at(best, key);
  std::vector<std::string> ties;
  std::vector<std::string> dearer;
  for (const Json& policy : summary.at("policies")) {
    if (&policy == &best) continue;
    const double excess = number_at(policy, key) - least;
    const std::string name = label_html(text_at(policy, "policy"));
    if (exact ? excess <= tie_tolerance * least
              : number_at(policy.at("difference"), "lower") <= 0) {
      ties.push_back(name);
    } else {
      dearer.push_back(fmt::format("{} costs {} more", name,
                                   least > 0 ? percent(excess / least) : decimal(excess)));
    }
  }
  std::string text = fmt::format("<b>{}</b>, with ", label_html(text_at(best, "policy")));
  text += exact ? fmt::format("an exact expected cost of {}.", decimal(least, 6))
                : fmt::format("a sampled cost of {} ({}).", decimal(least, 5),
                              range_text(number_at(best, "lower"), number_at(best, "upper"), 5));
  if (!ties.empty()) {
    text += exact ? " It ties with " : " The samples cannot tell it from ";
    text += listed(ties) + ".";
  }
  if (!dearer.empty()) text += " Of the others, " + listed(dearer) + ".";
  if (!has(summary.at("control"), "optimum")) {
    text += " The MDP was not solved, so a policy that was not tried may be better.";
  }
  return answer_html("Which policy is best?", text);
}

std::string conservatism_answer(const Json& facts) {
  std::string text = fmt::format("Its schedule makes {} vaccinations, and the MDP {} on average.",
                                 decimal(number_at(facts, "schedule_vaccinations")),
                                 decimal(number_at(facts, "mdp_vaccinations")));
  if (has(facts, "covered")) {
    const double covered = number_at(facts, "covered");
    const bool all = covered >= 1 - tie_tolerance;
    // A share just below 1 must not be rounded to 100%.
    const std::string share = all ? "all" : covered > 0.9999 ? "over 99.99%" : percent(covered, 4);
    text += fmt::format(
        " The schedule covers <b>{} of the MDP's vaccinations</b> and adds {}. The paper observes "
        "that TransNN control includes all of the MDP's actions; here it {}.",
        share, decimal(number_at(facts, "added")), all ? "does too" : "does not");
  }
  return answer_html("Is TransNN control more conservative?", text);
}

std::string search_note(const Json& search) {
  const char* const outcome = flag_at(search, "converged") ? "converged"
                              : flag_at(search, "cycled")  ? "fell into a cycle"
                                                           : "had not converged";
  std::string text = fmt::format("For {}, the paper's rule {} after {}, with J<sub>2</sub> = {}.",
                                 label_html("transnn"), outcome,
                                 counted(whole_at(search, "iterations"), "iteration"),
                                 decimal(number_at(search, "cost_before"), 6));
  if (flag_at(search, "refined")) {
    text += fmt::format(" After the improving search, J<sub>2</sub> = {}.",
                        decimal(number_at(search, "cost_after"), 6));
  }
  return text + " The schedule is not proved to minimise J<sub>2</sub>.";
}

}  // namespace

std::string control_answers(const Json& summary) {
  const Json& control = summary.at("control");
  const Json* best = find_policy(summary, text_at(control, "best"));
  return (best != nullptr ? best_answer(summary, *best) : "") +
         (has(control, "conservatism") ? conservatism_answer(control.at("conservatism")) : "");
}

std::string control_section(const Json& summary) {
  const Json& control = summary.at("control");
  std::vector<TableRow> rows;
  for (const Json& policy : summary.at("policies")) {
    const double seconds = number_at(policy, "solve_seconds");
    const double gap = number_at(policy, "gap");
    rows.push_back(
        {label_html(text_at(policy, "policy")), decimal(number_at(policy, "cost"), 5),
         range_text(number_at(policy, "lower"), number_at(policy, "upper"), 5),
         decimal(number_at(policy, "exact"), 6), decimal(number_at(policy, "transnn"), 6),
         percent(std::abs(gap) <= tie_tolerance ? 0 : gap),
         decimal(number_at(policy, "infections")), decimal(number_at(policy, "vaccinations")),
         std::isnan(seconds) ? "–" : decimal(1000 * seconds, 2) + " ms"});
  }
  std::string note = fmt::format(
      "An infected node costs c = {} a step and a vaccination 1. A vaccination multiplies the "
      "links into its node by β = {} for one step. J<sub>1</sub> is the true expected cost and "
      "J<sub>2</sub> the cost under the TransNN model, which exists for fixed schedules only. "
      "Infections are counted in node-steps.",
      decimal(number_at(control, "cost"), 6), decimal(number_at(control, "beta"), 6));
  if (has(control, "optimum")) {
    note += fmt::format(" No policy can cost less than V<sub>0</sub> = {}.",
                        decimal(number_at(control, "optimum"), 6));
  }
  const Json* transnn = find_policy(summary, "transnn");
  if (transnn != nullptr && has(*transnn, "search"))
    note += " " + search_note(transnn->at("search"));
  return section_html("control", "Vaccination policies",
                      table_html("policies-table",
                                 {"Policy", "Sampled cost",
                                  percent(number_at(summary, "confidence"), 10) + " interval",
                                  "Exact J<sub>1</sub>", "J<sub>2</sub>", "Above V<sub>0</sub>",
                                  "Infections", "Vaccinations", "Solved in"},
                                 rows) +
                          note_html(note) + charts_html("control"));
}

}  // namespace transnn::report
