#include <fmt/format.h>

#include "analysis/analysis.hpp"
#include "control/budget.hpp"
#include "plan/scenarios.hpp"
#include "support/stopwatch.hpp"

namespace transnn::program {

void solve_policies(const Plan& plan, Solutions& solutions, const Stages& stages,
                    const std::function<void()>& on_solved) {
  if (!plan.problem) return;
  for (const PolicyRow* row : needed_solvers(*plan.problem)) {
    if (find_named(solutions, row->name) != nullptr) continue;
    const Monitor monitor = stages(fmt::format("finding the policy {}", row->name));
    const Stopwatch clock;
    Solution found =
        row->solve(design_of(plan.model, plan.problem->control), *plan.problem, monitor);
    found.seconds = clock.seconds();
    solutions.push_back({std::string(row->name), std::move(found)});
    on_solved();
  }
}

SamplerSettings sampler_settings(const Plan& plan, const Solutions& solutions,
                                 const std::string& simd, const Monitor& monitor) {
  const SamplingKeys& sampling = plan.experiment.sampling;
  SamplerSettings settings{
      .seed = sampling.seed, .simd = simd, .every = plan.stride, .resolution = plan.resolution};
  settings.scenarios = scenario_models(plan);
  settings.given = plan.given;
  settings.filter = plan.filter;
  if (!plan.problem) return settings;
  settings.control = plan.problem->control;
  settings.policies.clear();
  const Solution none;
  for (const PolicyRow* row : sampled_policies(plan.problem)) {
    const Solution* found = find_named(solutions, row->solver);
    const PolicyInputs inputs = {design_of(plan.model, plan.problem->control), *plan.problem,
                                 found != nullptr ? *found : none, monitor};
    settings.policies.push_back(row->make != nullptr ? row->make(inputs) : row->kind);
  }
  return settings;
}

}  // namespace transnn::program
