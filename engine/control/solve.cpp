// TransNN control: the schedule u that minimises
//
//   J2(u) = sum_{k < T} sum_i [ c p_i(k) + u_i(k) ],
//   p_i(k+1) = 1 - prod_j (1 - beta^u_i(k) w_ij(k) p_j(k)),
//
// sought by the paper's rule (rule.cpp) and then refined (refine.cpp).

#include <utility>

#include "control/adjoint.hpp"
#include "control/search.hpp"
#include "exact/limits.hpp"
#include "transnn/bounds.hpp"
#include "transnn/control.hpp"

namespace transnn {
namespace {

double solving_work(const Model& model, const TransnnSettings& settings) {
  const auto steps = static_cast<double>(model.steps);
  return search_work(steps * mean_step_work(model), steps * static_cast<double>(model.nodes()),
                     settings.refine);
}

}  // namespace

double transnn_cost(const Model& model, const Control& control, const Schedule& schedule,
                    const Monitor& monitor) {
  require_valid_problem(model, control);
  require_supported(model, Method::transnn_control);
  const Table<double> p = transnn_bound(model, control, schedule, monitor);
  std::vector<double> infected(model.steps);
  for (std::size_t step = 0; step < model.steps; ++step) infected[step] = sum_of(p.row(step));
  return control.cost * sum_of(infected) + static_cast<double>(count_vaccinations(schedule));
}

Effort transnn_effort(const Model& model, const TransnnSettings& settings) {
  require_valid(model);
  const auto rows = static_cast<double>(model.steps + 1);
  const double adjoint_work = 16 * rows * mean_step_work(model);
  return {seconds_per_work * (solving_work(model, settings) + adjoint_work),
          dynamics_bytes(model) +
              (plan_bytes_per_cell * rows + 64) * static_cast<double>(model.nodes())};
}

TransnnSolution solve_transnn(const Model& model, const Control& control,
                              const TransnnSettings& settings, const Monitor& monitor) {
  require_valid_problem(model, control);
  require_supported(model, Method::transnn_control);
  if (model.steps == 0) return {.schedule = {0, model.nodes()}, .adjoint = adjoint_of_start(model)};
  const Dynamics dynamics(model, monitor);
  Horizon horizon(dynamics, control, 0, model.steps, model.initial.probability, monitor,
                  solving_work(model, settings));
  RuleResult rule = follow_rule(horizon);
  TransnnSolution solution{
      .rule_cost = rule.plan.cost, .outcome = rule.outcome, .rule_sweeps = rule.sweeps};
  Plan plan = settings.refine ? refine_plan(horizon, std::move(rule.plan)) : std::move(rule.plan);
  solution.schedule = plan.schedule;
  solution.cost = plan.cost;
  solution.adjoint = adjoint_along(model, horizon, std::move(plan), monitor);
  monitor.report(1);
  return solution;
}

}  // namespace transnn
