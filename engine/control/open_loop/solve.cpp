// TransNN control: the schedule u that minimises
//
//   J2(u) = sum_{k < T} sum_i [ c_i p_i(k) + dose_i u_i(k) ] + sum_i terminal_i p_i(T),
//   p_i(k+1) = 1 - prod_j (1 - beta^u_i(k) w_ij(k) p_j(k)),
//
// sought by the paper's rule (rule.cpp) and then refined (refine.cpp).
//
// The quantities of the paper's minimum principle along a schedule, where m = beta^u_i w:
//
//   H(k)         = sum_i [ c_i p_i(k) + dose_i u_i(k) + lambda_i(k+1) s_i(k+1) ],   s = -log(1 - p)
//   s_i(k+1)     = -sum_j log(1 - m_ij p_j(k))
//   lambda_j(k)  = dH(k) / ds_j(k),   lambda_j(T) = terminal_j (1 - p_j(T))
//   Delta H_i(k) = dose_i - lambda_i(k+1) sum_j log[(1 - beta w_ij p_j) / (1 - w_ij p_j)]

#include <cmath>
#include <utility>

#include "control/costs.hpp"
#include "control/open_loop/horizon.hpp"
#include "exact/limits.hpp"
#include "transnn/bounds.hpp"
#include "transnn/control.hpp"

namespace transnn {
namespace open_loop {
namespace {

/// How fast a node's next p rises with the factor on its links, where that is `scale`.
double slope_in_scale(const SparseRows& into, std::size_t row, const double* p, double scale) {
  double healthy = 1;
  double slope = 0;
  into.each(row, [&](Node source, double weight) {
    const double attempt = weight * p[source];
    slope = slope * (1 - scale * attempt) + healthy * attempt;
    healthy *= 1 - scale * attempt;
  });
  return slope;
}

/// The paper's test: dH / du = dose - lambda (1 - beta) ds / dscale has one sign at u = 0 and u
/// = 1.
bool is_on_boundary(const DoseDecision& decision, const SparseRows& into, const double* p,
                    double beta) {
  const double healthy = (decision.current ? decision.vaccinated : decision.exposed).healthy;
  const auto gradient = [&](double scale, const Chance& there) {
    const double slope = slope_in_scale(into, decision.row, p, scale);
    const double in_form = decision.is_certain() ? slope : healthy * (slope / there.healthy);
    return decision.dose_cost - decision.mu * ((1 - beta) * in_form);
  };
  const double at_zero = gradient(1, decision.exposed);
  const double at_one = gradient(beta, decision.vaccinated);
  return (at_zero >= 0 && at_one >= 0) || (at_zero <= 0 && at_one <= 0);
}

/// The schedule with so many rows. A horizon that ends at step T has a row more than its model.
Schedule with_rows(Schedule schedule, std::size_t rows) {
  schedule.rows = rows;
  schedule.values.resize(rows * schedule.columns);
  return schedule;
}

/// The paper's quantities along a rollout whose horizon is all of the model's steps.
Adjoint adjoint_along(const Model& model, Horizon& horizon, Rollout rollout,
                      const Monitor& monitor) {
  const Control& control = horizon.control();
  const Monitor only_cancel{.cancelled = monitor.cancelled};
  const Schedule schedule = with_rows(rollout.schedule, model.steps);
  Adjoint adjoint{.s = transnn_information(model, control, schedule, only_cancel),
                  .lambda = zero_table<double>(model.steps + 1, model.nodes(), monitor),
                  .delta_h = zero_table<double>(model.steps, model.nodes(), monitor),
                  .on_boundary = {model.steps, model.nodes(), 1}};
  // Where X(T) costs nothing, lambda(T) = 0 and the sweep leaves this step out.
  for (std::size_t node = 0; node < model.nodes(); ++node) {
    adjoint.delta_h(model.steps - 1, node) = control.dose_cost_of(node);
  }
  const auto set_lambda = [&](std::size_t step, std::size_t node, double mu) {
    adjoint.lambda(step, node) = mu * std::exp(-adjoint.s(step, node));
  };
  const std::span<const double> first_mu =
      horizon.backward(rollout, [&](const DoseDecision& decision) {
        set_lambda(decision.step + 1, decision.node, decision.mu);
        adjoint.delta_h(decision.step, decision.node) = decision.delta_h();
        adjoint.on_boundary(decision.step, decision.node) =
            is_on_boundary(decision, horizon.matrix(decision.step).into,
                           rollout.p.row(decision.step).data(), control.beta_of(decision.node));
      });
  for (std::size_t node = 0; node < model.nodes(); ++node) set_lambda(0, node, first_mu[node]);
  rollout.p = {};
  adjoint.p = transnn_bound(model, control, schedule, only_cancel);
  return adjoint;
}

/// The paper's quantities for a model of no steps.
Adjoint adjoint_of_start(const Model& model) {
  return {.p = transnn_bound(model),
          .s = transnn_information(model),
          .lambda = {1, model.nodes()},
          .delta_h = {0, model.nodes()},
          .on_boundary = {0, model.nodes()}};
}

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
  const auto cost_at = [&](std::size_t step) { return infection_cost(control, p.row(step)); };
  return sum_terms(0, model.steps, cost_at) + terminal_cost(control, p.row(model.steps)) +
         dose_cost(control, schedule);
}

Adjoint transnn_adjoint(const Model& model, const Control& control, const Schedule& schedule,
                        const Monitor& monitor) {
  require_valid_problem(model, control);
  require_supported(model, Method::transnn_control);
  require_valid(schedule, model);
  if (model.steps == 0) return open_loop::adjoint_of_start(model);
  const open_loop::Dynamics dynamics(model, monitor);
  open_loop::Horizon horizon(dynamics, control, 0, dosing_steps(model, control) + 1,
                             bounding_start(model), monitor);
  Adjoint adjoint = open_loop::adjoint_along(
      model, horizon, horizon.roll_out(open_loop::with_rows(schedule, horizon.steps())), monitor);
  monitor.report(1);
  return adjoint;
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
  if (model.steps == 0) {
    const double cost = terminal_cost(control, model.initial.probability);
    return {.schedule = {0, model.nodes()},
            .cost = cost,
            .rule_cost = cost,
            .adjoint = open_loop::adjoint_of_start(model)};
  }
  const open_loop::Dynamics dynamics(model, monitor);
  open_loop::Horizon horizon(dynamics, control, 0, dosing_steps(model, control) + 1,
                             bounding_start(model), monitor,
                             open_loop::solving_work(model, settings));
  open_loop::RuleResult rule = open_loop::follow_rule(horizon);
  TransnnSolution solution{
      .rule_cost = rule.rollout.cost, .outcome = rule.outcome, .rule_sweeps = rule.sweeps};
  open_loop::Rollout rollout = settings.refine
                                   ? open_loop::refine_schedule(horizon, std::move(rule.rollout))
                                   : std::move(rule.rollout);
  solution.schedule = open_loop::with_rows(rollout.schedule, model.steps);
  solution.cost = rollout.cost;
  solution.adjoint = open_loop::adjoint_along(model, horizon, std::move(rollout), monitor);
  monitor.report(1);
  return solution;
}

}  // namespace transnn
