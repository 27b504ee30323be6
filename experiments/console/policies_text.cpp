#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/control_wording.hpp"
#include "analysis/wording.hpp"
#include "console/text.hpp"
#include "results/form.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

using Cells = std::vector<std::string>;

std::string amount(double value) {
  if (std::isnan(value)) return "-";
  const bool large = std::abs(value) >= 1e4 && std::abs(value) < 1e12;
  return large ? fmt::format("{:.0f}", value) : fmt::format("{:.5g}", value);
}

std::string interval_text(Interval interval) {
  if (std::isnan(interval.lower)) return "-";
  return fmt::format("[{}, {}]", amount(interval.lower), amount(interval.upper));
}

std::string percentage(double share) {
  if (!std::isfinite(share)) return "-";
  return fmt::format("{:.2f}%", std::abs(share) < 0.00005 ? 0 : 100 * share);
}

// A column that holds only dashes is left out.
std::string aligned(const std::vector<Cells>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const Cells& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], row[column].size());
    }
  }
  std::string text;
  for (const Cells& row : rows) {
    text += fmt::format("{:<{}}", row[0], widths[0]);
    for (std::size_t column = 1; column < row.size(); ++column) {
      const auto is_dash = [&](const Cells& other) { return other[column] == "-"; };
      if (std::all_of(rows.begin() + 1, rows.end(), is_dash)) continue;
      text += fmt::format("  {:>{}}", row[column], widths[column]);
    }
    text += "\n";
  }
  return text;
}

// By V_0 where that is known, and else by the floor.
std::string distance_text(const Comparison& comparison, const PolicyResult& best) {
  if (best.policy == "mdp" && !std::isnan(comparison.mean_optimum())) return ", is optimal";
  if (std::isfinite(best.gap)) {
    return fmt::format(", costs {}{} more than the optimum", std::isnan(best.exact) ? "about " : "",
                       percentage(best.gap));
  }
  if (is_floor_weak(comparison)) return "";
  const CostLimits limits = limits_of(best);
  std::string text;
  if (std::isfinite(limits.excess_at_most)) {
    text = fmt::format(", costs at most {} more than {}", percentage(limits.excess_at_most),
                       optimum_words(comparison));
  }
  if (!std::isfinite(limits.approximate_excess)) return text;
  return fmt::format("{}; the approximate intervals put it within {} of {}", text,
                     percentage(limits.approximate_excess), optimum_words(comparison));
}

std::string best_text(const Comparison& comparison) {
  std::string best;
  std::string others;
  for (const PolicyResult& policy : comparison.policies) {
    if (policy.policy == comparison.best) {
      best = fmt::format("{}, by {} cost{}", policy.policy,
                         comparison.best_by == "exact" ? "exact" : "sampled",
                         distance_text(comparison, policy));
    } else {
      others +=
          labelled("", fmt::format("{} costs {} more on the same draws (approximately {} to {})",
                                   policy.policy, amount(policy.difference.value),
                                   amount(policy.difference.interval.lower),
                                   amount(policy.difference.interval.upper)));
    }
  }
  return labelled("Best policy", best) + others;
}

std::string floor_text(const Comparison& comparison) {
  if (comparison.floor) {
    return labelled("Floor",
                    floor_clauses(*comparison.floor, amount) + weak_floor_clause(comparison));
  }
  const std::string& reason = comparison.no_floor_reason;
  return reason.empty() ? "" : labelled("Floor", "none: " + reason);
}

std::string search_text(const Search& search) {
  const char* outcome = search.converged ? "converged" : search.cycled ? "cycled" : "was stopped";
  return fmt::format("the paper's rule {} after {}, at J2 = {}{}", outcome,
                     counted(search.iterations, "iteration"), amount(search.cost_before),
                     search.refined ? "; refined to " + amount(search.cost_after) : "");
}

std::string conservatism_text(const Conservatism& found) {
  if (std::isnan(found.covered)) {
    return "the MDP vaccinates nobody, and the TransNN schedule adds " + amount(found.added);
  }
  return fmt::format(
      "the TransNN schedule covers {:.4g}% of the MDP's {} vaccinations, and adds {}",
      100 * found.covered, amount(found.mdp_vaccinations), amount(found.added));
}

std::string tails_text(const Comparison& comparison) {
  if (std::isnan(comparison.policies.front().q50)) return "";
  std::vector<Cells> rows = {
      {"policy", "median", "95% quantile", "mean of worst 5%", "over capacity", "attack rate"}};
  for (const PolicyResult& policy : comparison.policies) {
    rows.push_back({policy.policy, amount(policy.q50), amount(policy.q95), amount(policy.tail_mean),
                    percentage(policy.over_capacity.value), percentage(policy.attack.value)});
  }
  return aligned(rows) + "\n";
}

}  // namespace

std::string policies_text(const SweepResult& sweep) {
  std::vector<Named<Interval>> ranges;
  for (const SweepRow& point : sweep.table) {
    for (const auto& [name, own] : point.costs) {
      const double cost = std::isnan(own.exact) ? own.cost : own.exact;
      Interval* range = find_named(ranges, name);
      if (range == nullptr) range = &ranges.emplace_back(Named<Interval>{name, no_interval}).value;
      *range = {std::fmin(range->lower, cost), std::fmax(range->upper, cost)};
    }
  }
  if (ranges.empty()) return "";
  std::vector<Cells> rows = {{"policy", "least", "greatest"}};
  for (const auto& [name, range] : ranges) {
    rows.push_back({name, amount(range.lower), amount(range.upper)});
  }
  const std::string legend =
      labelled("Control", "the expected costs over the points; sweep.csv has those of each");
  return fmt::format("\n{}\n{}", legend, aligned(rows));
}

std::string policies_text(const Comparison& comparison, bool with_transnn_cost) {
  const bool solved = !std::isnan(comparison.mean_optimum());
  const bool by_floor = !solved && comparison.floor;
  std::vector<Cells> rows = {{"policy", "cost", "interval", "approximate", "exact", "J2",
                              "infections", "vaccinations", by_floor ? "at most" : "excess",
                              "solve"}};
  std::string notes = floor_text(comparison);
  for (const auto& [heading, clause] : problem_caveats(comparison))
    notes += labelled(heading, clause);
  for (const PolicyResult& policy : comparison.policies) {
    const double seconds = policy.solve_seconds;
    const CostLimits limits = limits_of(policy);
    rows.push_back({policy.policy, amount(policy.cost), interval_text(limits.guaranteed),
                    std::isnan(policy.exact) ? interval_text(limits.approximate) : "-",
                    amount(policy.exact),
                    with_transnn_cost ? amount(value_of(policy.bounds, "transnn")) : "-",
                    amount(policy.infections), amount(policy.vaccinations),
                    percentage(by_floor ? limits.excess_at_most : policy.gap),
                    std::isnan(seconds) ? "online"
                    : seconds == 0      ? "-"
                                        : seconds_text(seconds)});
    if (policy.search)
      notes += labelled("TransNN control", (comparison.has_design ? "on the design, " : "") +
                                               search_text(*policy.search));
  }
  if (comparison.conservatism) {
    notes += labelled("Conservatism", conservatism_text(*comparison.conservatism));
  }
  std::string legend = problem_words(comparison);
  if (with_transnn_cost) legend += "; J2 is the TransNN cost";
  if (solved) legend += "; the excess is over the optimum V_0 = " + amount(comparison.optimum);
  if (by_floor) legend += "; \"at most\" bounds the excess over " + optimum_words(comparison);
  return labelled("Control", legend) + "\n" + aligned(rows) + "\n" + tails_text(comparison) +
         best_text(comparison) + notes;
}

}  // namespace transnn::program
