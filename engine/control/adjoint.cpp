// The quantities of the paper's minimum principle along a schedule, where m = beta^u_i w:
//
//   H(k)         = sum_i [ c p_i(k) + u_i(k) + lambda_i(k+1) s_i(k+1) ],   s = -log(1 - p)
//   s_i(k+1)     = -sum_j log(1 - m_ij p_j(k))
//   lambda_j(k)  = dH(k) / ds_j(k),   lambda(T) = 0
//   Delta H_i(k) = 1 - lambda_i(k+1) sum_j log[(1 - beta w_ij p_j) / (1 - w_ij p_j)]

#include "control/adjoint.hpp"

#include <cmath>

#include "exact/limits.hpp"
#include "transnn/bounds.hpp"

namespace transnn {
namespace {

/// How fast a node's next p rises with the factor on its links, where that is `scale`.
double slope_in_scale(const Rows& into, std::size_t row, const double* p, double scale) {
  double healthy = 1;
  double slope = 0;
  into.each(row, [&](Node source, double weight) {
    const double attempt = weight * p[source];
    slope = slope * (1 - scale * attempt) + healthy * attempt;
    healthy *= 1 - scale * attempt;
  });
  return slope;
}

/// The paper's test: dH / du = 1 - lambda (1 - beta) ds / dscale has one sign at u = 0 and u = 1.
bool is_on_boundary(const Choice& choice, const Rows& into, const double* p, double beta) {
  const double healthy = (choice.current ? choice.vaccinated : choice.exposed).healthy;
  const auto gradient = [&](double scale, const Chance& there) {
    const double slope = slope_in_scale(into, choice.row, p, scale);
    const double in_form = choice.is_certain() ? slope : healthy * (slope / there.healthy);
    return 1 - choice.mu * ((1 - beta) * in_form);
  };
  const double at_zero = gradient(1, choice.exposed);
  const double at_one = gradient(beta, choice.vaccinated);
  return (at_zero >= 0 && at_one >= 0) || (at_zero <= 0 && at_one <= 0);
}

}  // namespace

Adjoint adjoint_along(const Model& model, Horizon& horizon, Plan plan, const Monitor& monitor) {
  const Control& control = horizon.control();
  const Monitor only_cancel{.cancelled = monitor.cancelled};
  // X(T) costs nothing, so lambda(T) = 0 and Delta H(T-1) = 1.
  Adjoint adjoint{.s = transnn_information(model, control, plan.schedule, only_cancel),
                  .lambda = zero_table<double>(model.steps + 1, model.nodes(), monitor),
                  .delta_h = zero_table<double>(model.steps, model.nodes(), monitor),
                  .on_boundary = {model.steps, model.nodes(), 1}};
  std::ranges::fill(adjoint.delta_h.row(model.steps - 1), 1);
  const auto set_lambda = [&](std::size_t step, std::size_t node, double mu) {
    adjoint.lambda(step, node) = mu * std::exp(-adjoint.s(step, node));
  };
  const std::span<const double> first_mu = horizon.backward(plan, [&](const Choice& choice) {
    set_lambda(choice.step + 1, choice.node, choice.mu);
    adjoint.delta_h(choice.step, choice.node) = choice.delta_h();
    adjoint.on_boundary(choice.step, choice.node) = is_on_boundary(
        choice, horizon.matrix(choice.step).into, plan.p.row(choice.step).data(), control.beta);
    return choice.current;
  });
  for (std::size_t node = 0; node < model.nodes(); ++node) set_lambda(0, node, first_mu[node]);
  plan.p = {};
  adjoint.p = transnn_bound(model, control, plan.schedule, only_cancel);
  return adjoint;
}

Adjoint adjoint_of_start(const Model& model) {
  return {.p = transnn_bound(model),
          .s = transnn_information(model),
          .lambda = {1, model.nodes()},
          .delta_h = {0, model.nodes()},
          .on_boundary = {0, model.nodes()}};
}

Adjoint transnn_adjoint(const Model& model, const Control& control, const Schedule& schedule,
                        const Monitor& monitor) {
  require_valid_problem(model, control);
  require_supported(model, Method::transnn_control);
  require_valid(schedule, model);
  if (model.steps == 0) return adjoint_of_start(model);
  const Dynamics dynamics(model, monitor);
  Horizon horizon(dynamics, control, 0, model.steps, model.initial.probability, monitor);
  Adjoint adjoint = adjoint_along(model, horizon, horizon.make_plan(schedule), monitor);
  monitor.report(1);
  return adjoint;
}

}  // namespace transnn
