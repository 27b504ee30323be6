#include <fmt/format.h>

#include <cmath>

#include "console/text.hpp"
#include "methods/bounds.hpp"
#include "methods/checks.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

std::string place_text(const CellEvidence& cell) {
  return fmt::format("node {}, step {}", cell.node, cell.step);
}

std::string worst_text(const Evidence& worst) {
  if (const auto& costs = worst.costs) {
    return fmt::format("for {}, {} should not exceed {}", costs->policy,
                       figure(costs->claimed_smaller), figure(costs->claimed_larger));
  }
  const CellEvidence cell = worst.cell.value_or(CellEvidence{});
  return fmt::format("at {} the probability is {} against {}", place_text(cell),
                     figure(cell.probability), figure(cell.claimed));
}

std::string verdict_text(CheckName name, const Finding& check) {
  std::string text = check.verdict == Verdict::violated ? "VIOLATED" : "consistent";
  if (!name.policy.empty()) text += fmt::format(" under {}", name.policy);
  if (check.gaps)
    text += check.gaps->decided_by == "exact" ? " by the exact law" : " by the samples";
  if (check.comparisons) {
    text += ", in " + counted(*check.comparisons, "comparison") +
            (name.check == cost_order ? " of V_0 <= J1 <= J2" : "");
  }
  if (check.across) text += " over " + counted(check.across->points, "point");
  if (check.p_value > 0 && check.p_value < 1) text += fmt::format(" (p = {:.2g})", check.p_value);
  return text + (check.guaranteed ? "; guaranteed by theory" : "; not guaranteed: " + check.reason);
}

std::string gaps_text(const Finding& check) {
  if (check.across && check.across->loosest_point) {
    return labelled(
        "", fmt::format("largest gap {}, at point {}", figure(check.across->max_gap.value_or(0)),
                        *check.across->loosest_point));
  }
  if (!check.gaps) return "";
  const Gaps& gaps = *check.gaps;
  return labelled("", fmt::format("cells: {} confirmed, {} undecided, {} violated",
                                  grouped(gaps.confirmed), grouped(gaps.undecided),
                                  grouped(gaps.violated))) +
         labelled("",
                  fmt::format("gap: {} on average, and loosest by {} at {}", figure(gaps.mean_gap),
                              figure(gaps.max_gap), place_text(gaps.loosest)));
}

std::string check_text(std::string_view name, const Finding& check) {
  const CheckName parts = split_check_name(name);
  std::string text = labelled(check_words(parts.check).title, verdict_text(parts, check));
  if (check.verdict == Verdict::violated) {
    text +=
        labelled("", (check.across ? fmt::format("point {}: ", check.across->worst_point) : "") +
                         worst_text(check.worst));
  }
  if (check.across && check.across->violated_points > 0) {
    text += labelled("", "violated at " + counted(check.across->violated_points, "point") +
                             ", before adjusting for the number of points");
  }
  if (name == "transnn_bound" || name == user_bound) text += gaps_text(check);
  if (check.gaps && !std::isnan(check.gaps->gap_closed)) {
    text += labelled("", fmt::format("gap: {} on average, which closes {:.0f}% of TransNN's",
                                     figure(check.gaps->mean_gap), 100 * check.gaps->gap_closed));
  }
  return text;
}

}  // namespace

// Checks made under a policy get a line of their own only where they fail.
std::string checks_text(const Summary& summary, const Findings& checks) {
  std::string text;
  std::size_t under_policies = 0;
  bool doubted = false;
  std::vector<std::string> unproven;
  for (const auto& [name, check] : checks) {
    if (!is_shown(summary, name, check)) {
      if (const BoundRow* bound = find_bound(name)) unproven.emplace_back(bound->title);
      continue;
    }
    const bool violated = check.verdict == Verdict::violated;
    doubted = doubted || (violated && check.guaranteed);
    if (violated || split_check_name(name).policy.empty()) {
      text += check_text(name, check);
    } else {
      ++under_policies;
    }
  }
  if (under_policies > 0) {
    text += labelled(
        summary.settings["control"].is_null() ? "In scenarios" : "Under policies",
        "consistent in " + counted(under_policies, "check") + " of the bounds and the exact law");
  }
  if (!unproven.empty()) {
    text += labelled("Other bounds",
                     fmt::format("left out, since they are not proven for this model: {}; "
                                 "validate.unproven = true shows them",
                                 listed(unproven, "and")));
  }
  if (!summary.absent_bounds.empty()) text += labelled("Other bounds", summary.absent_bounds);
  if (!doubted || summary.failed) return text;
  return text + labelled("All together",
                         fmt::format("consistent (p = {:.2g}): among this many checks, chance "
                                     "alone can explain that violation",
                                     summary.p_value));
}

}  // namespace transnn::program
