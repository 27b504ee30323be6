#include <fmt/core.h>

#include "console/summary_text.hpp"
#include "settings/toml.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

using Cells = std::vector<std::string>;

std::string amount(const Json& number) {
  if (!number.is_number()) return "-";
  const double value = number;
  const bool large = std::abs(value) >= 1e4 && std::abs(value) < 1e12;
  return large ? fmt::format("{:.0f}", value) : fmt::format("{:.5g}", value);
}

std::string interval_text(const Json& estimate) {
  return fmt::format("[{}, {}]", amount(estimate["lower"]), amount(estimate["upper"]));
}

std::string gap_text(const Json& gap) {
  if (gap.is_null()) return "-";
  const double percentage = 100 * gap.get<double>();
  return fmt::format("{:.2f}%", std::abs(percentage) < 0.005 ? 0 : percentage);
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

std::string best_text(const Json& summary) {
  const Json& control = summary["control"];
  std::string text = labelled(
      "Best policy", fmt::format("{}, by {}", control["best"].get<std::string>(),
                                 control["best_by"] == "exact" ? "exact cost" : "sampled cost"));
  for (const Json& policy : summary["policies"]) {
    if (policy["policy"] == control["best"]) continue;
    const Json& extra = policy["difference"];
    text += labelled("", fmt::format("{} costs {} {} more on the same draws",
                                     policy["policy"].get<std::string>(), amount(extra["cost"]),
                                     interval_text(extra)));
  }
  return text;
}

std::string search_text(const Json& search) {
  const char* outcome = search["converged"] == true ? "converged"
                        : search["cycled"] == true  ? "cycled"
                                                    : "was stopped";
  return fmt::format(
      "the paper's rule {} after {}, at J2 = {}{}", outcome, counted(search["iterations"], "sweep"),
      amount(search["cost_before"]),
      search["refined"] == true ? "; refined to " + amount(search["cost_after"]) : "");
}

std::string conservatism_text(const Json& found) {
  if (found["covered"].is_null()) {
    return "the MDP vaccinates nobody, and the TransNN schedule adds " + amount(found["added"]);
  }
  return fmt::format(
      "the TransNN schedule covers {:.4g}% of the MDP's {} vaccinations, and adds {}",
      100 * found["covered"].get<double>(), amount(found["mdp_vaccinations"]),
      amount(found["added"]));
}

}  // namespace

std::string policies_text(const Json& summary) {
  const Json& control = summary["control"];
  std::vector<Cells> rows = {
      {"policy", "cost", "interval", "exact", "J2", "infections", "vaccinations", "gap", "solve"}};
  std::string notes;
  for (const Json& policy : summary["policies"]) {
    const Json& seconds = policy["solve_seconds"];
    rows.push_back({policy["policy"], amount(policy["cost"]), interval_text(policy),
                    amount(policy["exact"]), amount(policy["transnn"]),
                    amount(policy["infections"]), amount(policy["vaccinations"]),
                    gap_text(policy["gap"]),
                    seconds.is_null() ? "online"
                    : seconds == 0    ? "-"
                                      : seconds_text(seconds)});
    if (policy.contains("search"))
      notes += labelled("TransNN control", search_text(policy["search"]));
  }
  if (!control["conservatism"].is_null()) {
    notes += labelled("Conservatism", conservatism_text(control["conservatism"]));
  }
  return labelled("Control",
                  fmt::format("beta = {}, c = {}; J2 is the TransNN cost{}",
                              toml_value(control["beta"]), toml_value(control["cost"]),
                              control["optimum"].is_null() ? ""
                                                           : "; the gap is to the optimum V_0 = " +
                                                                 amount(control["optimum"]))) +
         "\n" + aligned(rows) + "\n" + best_text(summary) + notes;
}

}  // namespace transnn::program
