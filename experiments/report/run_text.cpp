#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/lead.hpp"
#include "methods/checks.hpp"
#include "report/html.hpp"
#include "report/outbreak.hpp"
#include "report/scenarios.hpp"
#include "report/sightings.hpp"
#include "report/text.hpp"
#include "transnn/error.hpp"

namespace transnn::report {
namespace {

std::uint64_t cell_count(const Gaps& gaps) {
  return gaps.confirmed + gaps.undecided + gaps.violated;
}

/// "the bound is 0.5 and the exact probability 0.4".
std::string bound_beside_probability(const Finding& check, const CellEvidence& cell) {
  const std::string text =
      fmt::format("the bound is {} and the {} probability {}", decimal(cell.claimed),
                  is_exact(check) ? "exact" : "sampled", decimal(cell.probability));
  return is_exact(check) ? text : fmt::format("{} ({})", text, range_text(cell.interval));
}

std::string holds_answer(const MainBound& bound, const Gaps& gaps, double confidence) {
  const std::string cells = counted(cell_count(gaps), "cell");
  const std::string level = percent(confidence, 10);
  const char* const event =
      bound.row.subject == Subject::ever ? "ever being infected" : "infection";
  std::string text;
  if (is_violated(bound.check)) {
    const CellEvidence worst = bound.check.worst.cell.value_or(CellEvidence{});
    text = fmt::format(
        "<b>No.</b> The probability of {} is above the bound in {} of {} (a cell is one node at "
        "one step), {}. The clearest is {}, where {}.",
        event, grouped(gaps.violated), cells,
        is_exact(bound.check) ? "by the exact law"
                              : "at " + level + " confidence for all cells at once",
        cell_html(worst), bound_beside_probability(bound.check, worst));
  } else if (is_exact(bound.check)) {
    text = fmt::format(
        "<b>Yes, here.</b> The exact probability of {} is at or below the bound in all {} (a cell "
        "is one node at one step), up to rounding. Sampling error plays no part. This is a "
        "calculation for these settings, not a proof for others.",
        event, cells);
  } else {
    text = fmt::format(
        "<b>The samples are consistent with it,</b> at {} confidence for all {} at once (a cell "
        "is one node at one step). That is not a proof: a violation smaller than a cell's "
        "interval would go unseen.",
        level, cells);
  }
  return answer_html("Does the bound hold?", text);
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `value`.
double round_down(double value) {
  const double power = std::pow(10, std::floor(std::log10(value)));
  return power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1);
}

std::string undecided_answer(const Result& result, const Gaps& gaps) {
  if (gaps.undecided == 0) return "";
  const std::size_t cells = cell_count(gaps);
  const Interval widest =
      clopper_pearson(result.counted() / 2, result.counted(),
                      (1 - result.confidence) / (2 * static_cast<double>(cells)));
  const double half_width = (widest.upper - widest.lower) / 2;
  std::string text = fmt::format(
      "In {} ({}) the bound lies inside the interval, so the samples neither confirm nor refute "
      "it; {} are confirmed. Where the bound is an equality, as at step 0, no number of "
      "trajectories can confirm it. The intervals are now at most ±{}.",
      counted(gaps.undecided, "cell"),
      percent(static_cast<double>(gaps.undecided) / static_cast<double>(cells)),
      grouped(gaps.confirmed), decimal(half_width, 2));
  try {
    const double target = round_down(half_width / 2);
    text += fmt::format(" Narrowing them to ±{} takes {} trajectories.", decimal(target),
                        grouped(trajectories_for_half_width(target, cells, result.confidence)));
  } catch (const InputError&) {
    text += " Halving them takes more trajectories than a run can have.";
  }
  return answer_html("What is undecided?", text);
}

std::string agreement_answer(const Result& result) {
  const Finding* check = find_named(result.checks, program::exact_agreement);
  if (check == nullptr) return "";
  return answer_html(
      "Do samples agree?",
      fmt::format("{} the {} interval of its samples.",
                  is_violated(*check) ? "<b>No.</b> An exact probability lies outside"
                                      : "<b>Yes.</b> Every exact probability lies in",
                  percent(result.confidence, 10)));
}

/// The bound's mean over the nodes at the last step.
std::string last_mean(const Result& result, const BoundRow& row) {
  const Bound* bound = find_named(result.epidemic().bounds, row.name);
  return percent(bound != nullptr ? bound->mean.back() : not_computed, 4);
}

std::string tightness_answers(const Result& result, const MainBound& bound, const Gaps& gaps) {
  const Epidemic& epidemic = result.epidemic();
  const bool ever = bound.row.subject == Subject::ever;
  const Estimate last =
      ever ? epidemic.outbreak_steps.back().attack
           : Estimate{epidemic.steps.back().prevalence, epidemic.steps.back().interval};
  const std::string tight = fmt::format(
      "The gap, bound minus probability, is <b>{} on average</b> over all cells. At the last "
      "step{}, {} of the nodes {} infected, and the bound gives {}.",
      gap_text(gaps.mean_gap), result.comparison ? " without control" : "", percent_estimate(last),
      ever ? "have been" : "are", last_mean(result, bound.row));
  const std::string loosest =
      fmt::format("At {}, with <b>a gap of {}</b>: {}.", cell_html(gaps.loosest),
                  decimal(gaps.max_gap, 3), bound_beside_probability(bound.check, gaps.loosest));
  return answer_html("How tight is it?", tight) + loosest_answer(gaps.max_gap, loosest);
}

/// Of the other bounds on the same subject: those that are tighter than the main one, and those
/// that hold where it need not.
std::string better_bounds_answer(const Result& result, const MainBound& main) {
  std::string text;
  for (const BoundRow& row : shown_bounds(result)) {
    const Finding& check = *find_named(result.checks, row.check());
    if (row.subject != main.row.subject || !check.gaps || is_violated(check)) continue;
    const bool surer = check.guaranteed && !main.check.guaranteed;
    std::vector<std::string> merits;
    if (surer) merits.emplace_back("is <b>guaranteed here</b>");
    if (check.gaps->gap_closed > 0 && !is_violated(main.check)) {
      merits.push_back(
          fmt::format("closes <b>{} of TransNN's mean gap</b>", percent(check.gaps->gap_closed)));
    }
    if (merits.empty()) continue;
    text += fmt::format(
        "The {} bound {}: its own mean gap is {}, and at the last step it gives {}. ", row.title,
        listed(merits, "and"), gap_text(check.gaps->mean_gap), last_mean(result, row));
  }
  return answer_html("Is there a better one?", text);
}

std::string bound_answers(const Result& result) {
  const std::optional<MainBound> bound = main_bound(result);
  if (!bound) return no_bound_answer(result) + agreement_answer(result);
  const Gaps gaps = bound->check.gaps.value_or(Gaps{});
  return holds_answer(*bound, gaps, result.confidence) +
         guarantee_answer(*bound, result.confidence) + agreement_answer(result) +
         tightness_answers(result, *bound, gaps) + better_bounds_answer(result, *bound) +
         undecided_answer(result, gaps);
}

std::string run_facts(const Result& result) {
  std::string process(row_of(result.process).name);
  for (char& letter : process) letter = static_cast<char>(letter - 'a' + 'A');
  if (result.process == Process::table) process = counted(result.states.size(), "state");
  std::string facts = fmt::format(
      "{} · {} · {}{} · {}", process, network_facts(result.network), counted(result.steps, "step"),
      program::clock_note(static_cast<double>(result.steps), result.step_seconds),
      counted(result.trajectories, "trajectory"));
  if (const auto& radius = result.radius) {
    facts += fmt::format(" · spectral radius {}{}", radius->converged ? "" : "about ",
                         decimal(radius->value));
  }
  if (!std::isnan(result.pair_radius)) facts += " · pair radius " + decimal(result.pair_radius);
  return facts;
}

}  // namespace

PageText run_text(const Result& result) {
  const Findings checks = all_checks(result);
  const auto& comparison = result.comparison;
  const bool immunity = row_of(result.process).immunity;
  const bool outbreak_first = program::leads_with_outbreak(result);
  const std::string topics = sightings_topic(result) + scenarios_topic(result) +
                             (comparison ? control_topic(*comparison) : "") +
                             (outbreak_first ? outbreak_topic(result) : "");
  const std::string answers =
      bound_answers(result) + (outbreak_first ? "" : outbreak_answers(result));
  const std::string suffix = comparison ? ", without control" : "";
  std::string sections = verdict_section(result, checks, topics, answers);
  sections += sightings_section(result) + scenarios_section(result);
  if (comparison) sections += control_section(*comparison, result);
  if (has_outbreak_charts(result)) {
    const std::string hint =
        note_html("<code>output.curves = 100</code> adds a chart of single epidemics.");
    sections += section_html("outbreak", "The outbreak" + suffix,
                             charts_html("outbreak") + (result.recordings.fan.empty() ? hint : ""));
  }
  sections += charts_section("time", "The epidemic over time" + suffix);
  if (result.labels.empty()) {
    sections +=
        section_html("cells", "Node by node",
                     note_html("There are no charts of single nodes, since "
                               "<code>output.nodes</code> is false." +
                               std::string(checks.empty() ? "" : " The checks cover all.")));
  } else {
    if (immunity) sections += charts_section("ever", "Ever infected, node by node" + suffix);
    sections += charts_section("cells", "Infected, node by node" + suffix);
  }
  if (checks.empty()) return {run_facts(result), sections};
  std::string note =
      "Confirmed, undecided and violated count cells. Each p-value is adjusted for all cells of "
      "its check.";
  if (result.checked_every > 1) {
    note += fmt::format(" The checks cover one step in {}.", grouped(result.checked_every));
  }
  return {run_facts(result), sections + checks_section(result, checks, note)};
}

}  // namespace transnn::report
