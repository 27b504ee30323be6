#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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
  return fmt::format("[{}, {}]", amount(interval.lower), amount(interval.upper));
}

std::string percentage(double share) {
  if (!std::isfinite(share)) return "-";
  return fmt::format("{:.2f}%", std::abs(share) < 0.00005 ? 0 : 100 * share);
}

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
      text += fmt::format("  {:>{}}", row[column], widths[column]);
    }
    text += "\n";
  }
  return text;
}

// By V_0 where that is known, and else by the floor.
std::string distance_text(const PolicyResult& best) {
  if (best.policy == "mdp") return ", is optimal";
  if (std::isfinite(best.gap)) return ", costs " + percentage(best.gap) + " more than the optimum";
  if (!std::isfinite(best.excess_at_most)) return "";
  return ", costs at most " + percentage(best.excess_at_most) + " more than the optimum";
}

std::string best_text(const Comparison& comparison) {
  std::string best;
  std::string others;
  for (const PolicyResult& policy : comparison.policies) {
    if (policy.policy == comparison.best) {
      best =
          fmt::format("{}, by {} cost{}", policy.policy,
                      comparison.best_by == "exact" ? "exact" : "sampled", distance_text(policy));
    } else {
      others += labelled("", fmt::format("{} costs {} {} more on the same draws", policy.policy,
                                         amount(policy.difference.value),
                                         interval_text(policy.difference.interval)));
    }
  }
  return labelled("Best policy", best) + others;
}

std::string floor_text(const Comparison& comparison) {
  if (!comparison.floor) {
    const std::string& reason = comparison.no_floor_reason;
    return reason.empty() ? "" : labelled("Floor", "none: " + reason);
  }
  const FloorFigures& floor = *comparison.floor;
  return labelled("Floor",
                  fmt::format("no policy can cost less than {} {}{}", amount(floor.sampled.value),
                              interval_text(floor.sampled.interval),
                              std::isnan(floor.exact) ? "" : "; exact " + amount(floor.exact)));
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

}  // namespace

std::string policies_text(const Comparison& comparison) {
  const bool solved = !std::isnan(comparison.optimum);
  const bool by_floor = !solved && comparison.floor;
  std::vector<Cells> rows = {{"policy", "cost", "interval", "exact", "J2", "infections",
                              "vaccinations", by_floor ? "at most" : "excess", "solve"}};
  std::string notes = floor_text(comparison);
  for (const PolicyResult& policy : comparison.policies) {
    const double seconds = policy.solve_seconds;
    rows.push_back({policy.policy, amount(policy.cost), interval_text(policy.interval),
                    amount(policy.exact), amount(value_of(policy.bounds, "transnn")),
                    amount(policy.infections), amount(policy.vaccinations),
                    percentage(by_floor ? policy.excess_at_most : policy.gap),
                    std::isnan(seconds) ? "online"
                    : seconds == 0      ? "-"
                                        : seconds_text(seconds)});
    if (policy.search) notes += labelled("TransNN control", search_text(*policy.search));
  }
  if (comparison.conservatism) {
    notes += labelled("Conservatism", conservatism_text(*comparison.conservatism));
  }
  std::string legend = fmt::format("beta = {}, c = {}; J2 is the TransNN cost",
                                   comparison.control.beta, comparison.control.cost);
  if (solved) legend += "; the excess is over the optimum V_0 = " + amount(comparison.optimum);
  if (by_floor) legend += "; \"at most\" bounds the excess over the optimum";
  return labelled("Control", legend) + "\n" + aligned(rows) + "\n" + best_text(comparison) + notes;
}

}  // namespace transnn::program
