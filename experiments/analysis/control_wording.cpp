#include "analysis/control_wording.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "support/words.hpp"

namespace transnn::program {

std::string problem_words(const Comparison& comparison) {
  const Control& control = comparison.control;
  const auto value = [](std::string_view name, double all) {
    return std::isnan(all) ? fmt::format("{} by node", name) : fmt::format("{} = {}", name, all);
  };
  std::vector parts = {value("beta", control.beta), value("c", control.cost)};
  if (control.dose_cost != 1) parts.push_back(value("dose cost", control.dose_cost));
  if (control.terminal_cost != 0) parts.push_back(value("terminal cost", control.terminal_cost));
  if (control.budget) {
    parts.push_back(fmt::format("at most {} a step", counted(*control.budget, "dose")));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string optimum_words(const Comparison& comparison) {
  if (comparison.has_design) return "the optimum of the true model";
  if (comparison.control.delay > 0) return "the optimum without delay";
  return comparison.control.risk > 0 ? "the least mean cost" : "the optimum";
}

bool is_floor_weak(const Comparison& comparison) {
  const auto is_far = [](const PolicyResult& policy) { return !(policy.excess_at_most <= 1); };
  return comparison.control.budget && comparison.floor &&
         std::ranges::all_of(comparison.policies, is_far);
}

std::string weak_floor_clause(const Comparison& comparison) {
  return is_floor_weak(comparison)
             ? "; it is weak where a budget binds, so the optimum may lie far above it"
             : "";
}

std::vector<Named<std::string>> problem_caveats(const Comparison& comparison) {
  const Control& control = comparison.control;
  std::vector<Named<std::string>> caveats;
  if (control.risk > 0 &&
      std::ranges::count(comparison.policies, "mdp", &PolicyResult::policy) > 0) {
    const std::string least =
        std::isnan(comparison.optimum) ? "" : fmt::format(", to {:.6g}", comparison.optimum);
    caveats.push_back({"Risk", fmt::format("mdp minimises log E exp(theta x cost) / theta at theta "
                                           "= {}{}; the policies are ranked by their mean cost",
                                           control.risk, least)});
  }
  if (comparison.has_design) {
    caveats.push_back({"Design",
                       "the policies were solved on control.design, and are judged on "
                       "the experiment's own model"});
  }
  if (control.delay > 0) {
    caveats.push_back({"Delay", fmt::format("a feedback policy sees the state {} late, and was "
                                            "solved as if it did not",
                                            counted(control.delay, "step"))});
  }
  return caveats;
}

std::string example_words(const Comparison& comparison) {
  constexpr auto reasons = std::to_array<const char*>(
      {"the first", "the first that lasts to the last step without control",
       "the first that lasts longest without control, since none that was looked at lasts to the "
       "last step",
       "as output.example asks"});
  const bool is_asked = comparison.example_choice == ExampleChoice::asked;
  return fmt::format("Trajectory {}, {}. All policies face the same draws in it.{}",
                     comparison.example,
                     reasons.at(static_cast<std::size_t>(comparison.example_choice)),
                     is_asked ? "" : " The key output.example chooses another.");
}

}  // namespace transnn::program
