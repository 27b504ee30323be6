#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "report/html.hpp"
#include "report/parts.hpp"
#include "report/verdict.hpp"
#include "transnn/error.hpp"
#include "transnn/intervals.hpp"

namespace transnn::report {
namespace {

bool is_exact(const Json& check) { return text_at(check, "decided_by") == "exact"; }

std::size_t cell_count(const Json& check) {
  return whole_at(check, "confirmed") + whole_at(check, "undecided") + whole_at(check, "violated");
}

/// "the bound is 0.5 and the exact probability 0.4".
std::string comparison(const Json& check, const Json& cell) {
  const std::string start = "the bound is " + decimal(number_at(cell, "claimed"));
  const std::string probability = decimal(number_at(cell, "probability"));
  if (is_exact(check)) return start + " and the exact probability " + probability;
  return fmt::format("{} and the sampled probability {} ({})", start, probability,
                     range_text(number_at(cell, "lower"), number_at(cell, "upper")));
}

std::string holds_answer(const Json& check, double confidence) {
  const std::string cells = counted(cell_count(check), "cell");
  const std::string level = percent(confidence, 10);
  std::string text;
  if (is_violated(check)) {
    text = fmt::format(
        "<b>No.</b> The probability of infection is above the bound in {} of {} (a cell is one "
        "node at one step), {}. The clearest is {}, where {}.",
        grouped(whole_at(check, "violated")), cells,
        is_exact(check) ? "by the exact law" : "at " + level + " confidence for all cells at once",
        cell_html(check.at("worst")), comparison(check, check.at("worst")));
  } else if (is_exact(check)) {
    text = fmt::format(
        "<b>Yes, here.</b> The exact probability of infection is at or below the bound in all {} "
        "(a cell is one node at one step), up to rounding. Sampling error plays no part. This is "
        "a calculation for these settings, not a proof for others.",
        cells);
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

std::string undecided_answer(const Json& summary, const Json& check) {
  const std::size_t undecided = whole_at(check, "undecided");
  if (undecided == 0) return "";
  const std::size_t cells = cell_count(check);
  const std::size_t trajectories = whole_at(summary, "trajectories");
  const double confidence = number_at(summary, "confidence");
  const Interval widest = clopper_pearson(trajectories / 2, trajectories,
                                          (1 - confidence) / (2 * static_cast<double>(cells)));
  const double half_width = (widest.upper - widest.lower) / 2;
  std::string text = fmt::format(
      "In {} ({}) the bound lies inside the interval, so the samples neither confirm nor refute "
      "it; {} are confirmed. Where the bound is an equality, as at step 0{}, no number of "
      "trajectories can confirm it. The intervals are now at most ±{}.",
      counted(undecided, "cell"),
      percent(static_cast<double>(undecided) / static_cast<double>(cells)),
      grouped(whole_at(check, "confirmed")),
      flag_at(check, "guaranteed") ? " and usually step 1" : "", decimal(half_width, 2));
  try {
    const double target = round_down(half_width / 2);
    text += fmt::format(" Narrowing them to ±{} takes {} trajectories.", decimal(target),
                        grouped(trajectories_for_half_width(target, cells, confidence)));
  } catch (const InputError&) {
    text += " Halving them takes more trajectories than a run can have.";
  }
  return answer_html("What is undecided?", text);
}

std::string agreement_answer(const Json& checks, double confidence) {
  if (!has(checks, "exact_agreement")) return "";
  return answer_html("Do samples agree?",
                     fmt::format("{} the {} interval of its samples.",
                                 is_violated(checks.at("exact_agreement"))
                                     ? "<b>No.</b> An exact probability lies outside"
                                     : "<b>Yes.</b> Every exact probability lies in",
                                 percent(confidence, 10)));
}

std::string tightness_answers(const Json& summary, const Json& check) {
  const Json& last = summary.at("final");
  const std::string tight = fmt::format(
      "The gap, bound minus probability, is <b>{} on average</b> over all cells. At the last "
      "step{}, {} of the nodes are infected ({} to {}), and the bound gives {}.",
      decimal(number_at(check, "mean_gap"), 3), has(summary, "control") ? " without control" : "",
      percent(number_at(last, "prevalence"), 4), percent(number_at(last, "lower"), 4),
      percent(number_at(last, "upper"), 4), percent(number_at(last, "transnn"), 4));
  const std::string loosest =
      fmt::format("At {}, with <b>a gap of {}</b>: {}.", cell_html(check.at("loosest")),
                  decimal(number_at(check, "max_gap"), 3), comparison(check, check.at("loosest")));
  return answer_html("How tight is it?", tight) + loosest_answer(check, loosest);
}

/// The run's checks and its policies', named as in a sweep.
Json all_checks(const Json& summary) {
  Json checks = summary.at("checks");
  if (!has(summary, "policies")) return checks;
  for (const Json& policy : summary.at("policies")) {
    if (!has(policy, "checks")) continue;
    for (const auto& check : policy.at("checks").items()) {
      checks[check.key() + "." + text_at(policy, "policy")] = check.value();
    }
  }
  return checks;
}

std::string violation_note(const std::string& name, const Json& check) {
  const Json& worst = check.at("worst");
  const std::string where =
      has(worst, "policy")
          ? fmt::format("for {}, {} should be at most {}", label_html(text_at(worst, "policy")),
                        decimal(number_at(worst, "claimed_smaller"), 7),
                        decimal(number_at(worst, "claimed_larger"), 7))
          : fmt::format("for {} the claim is {} and the probability {} (sampled: {})",
                        cell_html(worst), decimal(number_at(worst, "claimed")),
                        decimal(number_at(worst, "probability")),
                        range_text(number_at(worst, "lower"), number_at(worst, "upper")));
  return fmt::format("<p>The clearest violation of “{}”: {}.</p>\n", claim_html(name), where);
}

std::string run_checks_section(const Json& checks) {
  std::vector<TableRow> rows;
  std::string violations;
  for (const auto& entry : checks.items()) {
    const Json& check = entry.value();
    TableRow row{claim_html(entry.key()), verdict_html(is_violated(check)),
                 flag_at(check, "guaranteed") ? "yes" : "no",
                 is_exact(check) ? "exact law" : decimal(number_at(check, "p_value"), 2)};
    for (const char* key : {"confirmed", "undecided", "violated"}) {
      row.push_back(has(check, key) ? grouped(whole_at(check, key)) : "–");
    }
    for (const char* key : {"mean_gap", "max_gap"})
      row.push_back(decimal(number_at(check, key), 3));
    rows.push_back(std::move(row));
    if (is_violated(check)) violations += violation_note(entry.key(), check);
  }
  return section_html(
      "checks", "Checks",
      table_html("checks-table",
                 {"Claim", "Verdict", "Guaranteed", "p-value", "Confirmed", "Undecided", "Violated",
                  "Mean gap", "Largest gap"},
                 rows, 3) +
          violations +
          note_html("“Consistent” means that no violation was found, not that there is none. "
                    "Confirmed, undecided and violated count cells. Each p-value is adjusted for "
                    "all cells of its check."));
}

}  // namespace

Content run_content(const std::filesystem::path& folder, const Json& summary) {
  Content content;
  content.data = run_data(folder, summary).dump();
  content.facts =
      fmt::format("{} · {} · {} · spectral radius {}", network_facts(summary.at("network")),
                  counted(whole_at(summary, "steps"), "step"),
                  counted(whole_at(summary, "trajectories"), "trajectory"),
                  decimal(number_at(summary, "spectral_radius")));
  const Json checks = all_checks(summary);
  const Json& bound = checks.at("transnn_bound");
  const double confidence = number_at(summary, "confidence");
  const bool controlled = has(summary, "control");
  const std::string answers =
      holds_answer(bound, confidence) + guarantee_answer(bound, confidence) +
      agreement_answer(checks, confidence) + tightness_answers(summary, bound) +
      undecided_answer(summary, bound) + (controlled ? control_answers(summary) : "");
  const std::string suffix = controlled ? ", without control" : "";
  content.sections = verdict_section(summary, checks, answers);
  if (controlled) content.sections += control_section(summary);
  content.sections +=
      section_html("time", "The epidemic over time" + suffix, charts_html("time")) +
      section_html("cells", "The bound node by node" + suffix, charts_html("cells")) +
      run_checks_section(checks);
  return content;
}

}  // namespace transnn::report
