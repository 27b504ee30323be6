#include "plan/choices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "control/budget.hpp"
#include "plan/control.hpp"
#include "plan/estimate.hpp"
#include "plan/rows.hpp"
#include "settings/settings.hpp"
#include "support/words.hpp"
#include "transnn/exact.hpp"
#include "transnn/mdp.hpp"

namespace transnn::program {
namespace {

// What "auto" may always spend in a job on the exact chain of a policy, or on a bound.
constexpr double quick_seconds = 2;

void choose_trajectories(Plan& plan) {
  const SamplingKeys& sampling = plan.experiment.sampling;
  plan.trajectories = sampling.trajectories.value_or(default_trajectories);
  if (!sampling.half_width) return;
  const std::size_t cells = plan.model.nodes() * KeptSteps{plan.model.steps, plan.stride}.rows();
  plan.trajectories = trajectories_for_half_width(*sampling.half_width, cells, sampling.confidence);
  plan.notices.push_back(fmt::format("sampling.half_width = {} takes {}", *sampling.half_width,
                                     counted(plan.trajectories, "trajectory")));
}

std::string why_no_floor(const Plan& plan) {
  const std::optional<bool> wanted = plan.experiment.control.floor;
  if (wanted == false) return "control.floor is false";
  return why_floor_is_unproven(plan.model);
}

// Whoever waits for the MDP can wait as long for the exact costs to compare it with.
void choose_exact(Plan& plan, double allowance) {
  const When wanted = plan.experiment.validate.exact;
  const Model& model = plan.model;
  const Policy costliest = costliest_kind(plan);
  if (wanted == When::always) require_exact_feasible(model, costliest, {.given = plan.given});
  if (wanted == When::never || model.nodes() > max_exact_nodes) return;
  double budget = wanted == When::always
                      ? HUGE_VAL
                      : std::clamp(sampling_expense(plan).effort.seconds, allowance, quick_seconds);
  if (plan.problem && plan.problem->has("mdp")) {
    budget = std::max(
        budget, mdp_effort(design_of(model, plan.problem->control), plan.problem->control).seconds);
  }
  const Effort effort = exact_effort(model, costliest, {.given = plan.given});
  plan.exact = effort.seconds <= std::min(budget, max_exact_effort.seconds) &&
               effort.bytes <= max_exact_effort.bytes;
  if (!plan.problem || !plan.exact) return;
  if (plan.problem->control.delay > 0) {
    if (wanted == When::always) {
      plan.notices.emplace_back("under control.delay the exact chain serves only fixed schedules");
    }
    return;
  }
  // The samples of a default run visit about as many states, which a policy's cache then shares.
  const std::vector<const PolicyRow*> policies = sampled_policies(plan.problem);
  plan.exact_online = std::all_of(policies.begin(), policies.end(), [&](const PolicyRow* policy) {
    return !policy->online() || model.nodes() <= few_nodes ||
           policy->effort(design_of(model, plan.problem->control), *plan.problem,
                          std::exp2(model.nodes()))
                   .seconds <= budget;
  });
}

bool is_wanted(const BoundRow& bound, Plan& plan, double allowance) {
  const When wanted =
      wanted_for(bound, plan.model, plan.experiment.validate, plan.model.steps >= many_steps);
  if (wanted != When::automatic) return wanted == When::always;
  const auto [seconds, bytes] = bound_effort(plan, bound);
  // A period multiplies a bound's memory by its steps.
  const bool is_large = is_extended(plan.model) && bytes > 1e9;
  if (!is_large && (seconds <= allowance || seconds <= sampling_expense(plan).effort.seconds))
    return true;
  std::string remedy = is_extended(plan.model) ? "transnn bounds" : "validate.unproven = true";
  if (bound.wanted != nullptr) remedy = fmt::format("validate.{} = true", bound.name);
  plan.notices.push_back(
      fmt::format("the {} bound is left out, since it would take {}; {} computes it", bound.title,
                  is_large ? "over 1 GB" : "longer than the sampling", remedy));
  return false;
}

}  // namespace

void make_choices(Plan& plan, const LoadedNetwork& loaded, const MemoryLimit& memory,
                  double points) {
  const double allowance = quick_seconds / points;
  choose_trajectories(plan);
  if (has_control(plan.experiment)) {
    plan.problem = problem_of(plan, loaded, memory);
    plan.no_floor_reason = why_no_floor(plan);
  }
  choose_exact(plan, allowance);
  if (!plan.experiment.validate.bounds && plan.experiment.validate.pair == When::always) {
    plan.notices.emplace_back("validate.pair has no effect, since validate.bounds is false");
  }
  for (const BoundRow& bound : bound_rows()) {
    if (is_wanted(bound, plan, allowance)) plan.bounds.push_back(&bound);
  }
  plan.absent_bounds = absent_bounds(plan.model, plan.experiment.validate);
}

}  // namespace transnn::program
