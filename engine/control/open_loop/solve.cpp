// TransNN control: the schedule u that minimises
//
//   J2(u) = sum_{k < T} sum_i [ c p_i(k) + u_i(k) ],
//   p_i(k+1) = 1 - prod_j (1 - beta^u_i(k) w_ij(k) p_j(k)),
//
// sought by the paper's rule (rule.cpp) and then refined (refine.cpp).

#include <utility>

#include "control/open_loop/search.hpp"
#include "exact/limits.hpp"
#include "transnn/bounds.hpp"
#include "transnn/control.hpp"

namespace transnn {
namespace open_loop {
namespace {

double solving_work(const Model& model, const TransnnSettings& settings) {
  const auto steps = static_cast<double>(model.steps);
  return search_work(steps * mean_step_work(model), steps * static_cast<double>(model.nodes()),
                     settings.refine);
}

}  // namespace
}  // namespace open_loop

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
  const double adjoint_work = 16 * rows * open_loop::mean_step_work(model);
  return {open_loop::seconds_per_work * (open_loop::solving_work(model, settings) + adjoint_work),
          open_loop::dynamics_bytes(model) +
              (open_loop::rollout_bytes_per_cell * rows + 64) * static_cast<double>(model.nodes())};
}

TransnnSolution solve_transnn(const Model& model, const Control& control,
                              const TransnnSettings& settings, const Monitor& monitor) {
  require_valid_problem(model, control);
  require_supported(model, Method::transnn_control);
  if (model.steps == 0)
    return {.schedule = {0, model.nodes()}, .adjoint = open_loop::adjoint_of_start(model)};
  const open_loop::Dynamics dynamics(model, monitor);
  open_loop::Horizon horizon(dynamics, control, 0, model.steps, bounding_start(model), monitor,
                             open_loop::solving_work(model, settings));
  open_loop::RuleResult rule = open_loop::follow_rule(horizon);
  TransnnSolution solution{
      .rule_cost = rule.rollout.cost, .outcome = rule.outcome, .rule_sweeps = rule.sweeps};
  open_loop::Rollout rollout = settings.refine
                                   ? open_loop::refine_schedule(horizon, std::move(rule.rollout))
                                   : std::move(rule.rollout);
  solution.schedule = rollout.schedule;
  solution.cost = rollout.cost;
  solution.adjoint = open_loop::adjoint_along(model, horizon, std::move(rollout), monitor);
  monitor.report(1);
  return solution;
}

}  // namespace transnn
