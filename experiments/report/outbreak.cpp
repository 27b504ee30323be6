#include "report/outbreak.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/lead.hpp"
#include "report/html.hpp"
#include "report/text.hpp"

namespace transnn::report {
namespace {

std::string outlook_text(const SpectralRadius& radius, double pair_radius) {
  const Outlook outlook = outlook_of(radius.lower, radius.upper);
  if (outlook == Outlook::dies_out) {
    return "The spectral radius is below 1, so the epidemic dies out exponentially fast.";
  }
  if (pair_radius < 1) {
    return "The pair radius is below 1, which proves that the epidemic dies out exponentially "
           "fast.";
  }
  if (outlook == Outlook::may_last) {
    return "The spectral radius is above 1, so the epidemic may last for long.";
  }
  if (!std::isfinite(radius.upper)) return "";
  return fmt::format(
      "The spectral radius lies in the range {}, which does not settle whether it is "
      "below 1.",
      range_text({radius.lower, radius.upper}, 7));
}

std::string size_answer(const Result& result, const OutbreakFigures& figures) {
  if (!figures.peak_height || !figures.peak_step) return "";
  std::string text;
  if (figures.attack) {
    text =
        fmt::format("The attack rate, the share of the nodes ever infected by {}, is <b>{}</b>. ",
                    program::last_step_text(result), percent_estimate(*figures.attack));
  }
  text += fmt::format(
      "At a trajectory's peak, {} of the nodes are infected at once, and the peak comes at step {} "
      "(approximately {}){}.{}",
      percent_estimate(*figures.peak_height), decimal(figures.peak_step->value, 3),
      range_text(figures.peak_step->interval, 3),
      program::clock_note(figures.peak_step->value, result.step_seconds),
      result.given ? "" : " These means include the outbreaks that do not take off.");
  if (const std::string running = program::still_running_clause(result); !running.empty()) {
    text += fmt::format(" More steps can raise them, since <b>{}</b>.", running);
  }
  return answer_html("How large does it get?", text);
}

std::string given_answer(const Result& result) {
  if (!result.given || result.given->final_size == 0) return "";
  const Given& given = *result.given;
  return answer_html(
      "How likely is it?",
      fmt::format("The chance of a final size of at least {}{} is <b>{}</b>. {} of the {} met "
                  "that, and <b>all else on this "
                  "page is of those alone</b>.",
                  grouped(given.final_size),
                  result.comparison              ? " without control"
                  : result.scenario_runs.empty() ? ""
                                                 : " in the baseline",
                  percent_estimate(given.probability, false), grouped(given.trajectories),
                  counted(result.trajectories, "trajectory")));
}

std::string take_off_answers(const Result& result, const OutbreakFigures& figures) {
  const std::string outlook = result.radius ? outlook_text(*result.radius, result.pair_radius) : "";
  if (!program::shows_take_off(result)) return answer_html("Does it take off?", outlook);
  std::string chance = answer_html("Does it take off?",
                                   fmt::format("{} <b>{}</b> of the trajectories, {}. {}",
                                               result.comparison ? "Without control, in" : "In",
                                               percent_estimate(figures.take_off, false),
                                               program::take_off_event(figures, result), outlook));
  if (!figures.take_off_attack) return chance;
  const double nodes = figures.take_off_attack->value * static_cast<double>(result.network.nodes);
  return chance +
         answer_html("And if it does?",
                     fmt::format("It then reaches <b>{}</b> of the nodes on average, or about {}.",
                                 percent_estimate(*figures.take_off_attack), decimal(nodes, 2)));
}

std::string risk_answer(const Result& result, const OutbreakFigures& figures) {
  constexpr std::size_t most_named = 5;
  std::vector<std::string> nodes;
  std::vector<std::string> groups;
  const auto name = [](std::vector<std::string>& names, const std::string& label, double risk) {
    if (names.size() < most_named)
      names.push_back(fmt::format("<b>{}</b> ({})", label_html(label), percent(risk)));
  };
  for (const NodeRisk& risk : figures.most_at_risk) name(nodes, risk.node, risk.chance.value);
  const std::vector<GroupRow> rows = program::groups_by_risk(result);
  for (const GroupRow& row : rows)
    name(groups, result.recordings.group_names[row.group], row.attack.value);
  std::string text;
  if (!nodes.empty()) {
    text = fmt::format("The likeliest to {} {} {}. ",
                       figures.attack ? "catch it" : "be infected at the last step",
                       nodes.size() == 1 ? "is node" : "are nodes", listed(nodes, "and"));
  }
  if (!groups.empty()) {
    text += fmt::format("By {}, the share ever infected is highest in {}.",
                        label_html(result.recordings.groups), fmt::join(groups, ", then "));
  }
  return answer_html("Who is most at risk?", text);
}

std::string spread_answer(const Result& result, const OutbreakFigures& figures) {
  const Estimate offspring = figures.reproduction_number.value_or(no_estimate);
  const Estimate time = figures.generation_time.value_or(no_estimate);
  if (std::isnan(offspring.value)) return "";
  std::string text =
      fmt::format("A first case causes <b>{} infections</b> on average (approximately {}).",
                  decimal(offspring.value, 3), range_text(offspring.interval, 3));
  if (!std::isnan(time.value)) {
    text += fmt::format(
        " An infection comes <b>{} steps{}</b> after its infector's (approximately {}).",
        decimal(time.value, 3), program::clock_note(time.value, result.step_seconds),
        range_text(time.interval, 3));
  }
  const std::vector<std::string>& names = result.recordings.group_names;
  for (const Transmission& pair :
       program::commonest(result.epidemic().recorded.group_transmissions, 1)) {
    text += fmt::format(" The most infections, {} in a trajectory, go from {} to {}.",
                        decimal(pair.infections, 3), label_html(names[pair.source]),
                        label_html(names[pair.target]));
  }
  if (!program::still_running_clause(result).empty()) {
    text +=
        " The run ends while some cases still transmit. Their later infections are missing, "
        "which lowers the reproduction numbers and shortens the generation time.";
  }
  if (result.given && result.given->final_size > 0)
    text +=
        " Large outbreaks favour first cases who infect many, so this overstates R<sub>0</sub>.";
  return answer_html("How does it spread?", text);
}

}  // namespace

std::string outbreak_answers(const Result& result) {
  const OutbreakFigures figures = result.outbreak.value_or(OutbreakFigures{});
  const bool names_risks = program::leads_with_outbreak(result) || has_outbreak_charts(result);
  return given_answer(result) + take_off_answers(result, figures) +
         (names_risks ? risk_answer(result, figures) : "") + size_answer(result, figures) +
         spread_answer(result, figures) + offspring_answer(result);
}

std::string outbreak_topic(const Result& result) {
  const OutbreakFigures figures = result.outbreak.value_or(OutbreakFigures{});
  std::optional<Estimate> size = figures.attack;
  std::string headline;
  if (result.given && result.given->final_size > 0) {
    headline = fmt::format("chance of {} or more being infected is {}",
                           counted(result.given->final_size, "node"),
                           percent(result.given->probability.value));
  } else if (program::shows_take_off(result)) {
    headline = "chance of take-off is " + percent(figures.take_off.value);
    size = figures.take_off_attack;
  }
  const char* const rate = headline.empty() ? "attack rate is " : ", and the attack rate is then ";
  if (size) {
    // The answers below mention even a few that still run.
    constexpr double few = 0.01;
    const std::string running =
        figures.still_running < few ? "" : program::still_running_clause(result);
    headline += rate + percent(size->value) + (running.empty() ? "" : " so far: " + running);
  }
  return topic_html(fmt::format("{} {}", result.comparison ? "Without control, the" : "The",
                                headline.empty() ? "outbreak" : headline),
                    outbreak_answers(result));
}

}  // namespace transnn::report
