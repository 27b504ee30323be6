// The quantities of the paper's minimum principle along a schedule, where m = beta^u_i w:
//
//   H(k)         = sum_i [ c p_i(k) + u_i(k) + lambda_i(k+1) s_i(k+1) ],   s = -log(1 - p)
//   s_i(k+1)     = -sum_j log(1 - m_ij p_j(k))
//   lambda_j(k)  = dH(k) / ds_j(k),   lambda(T) = 0
//   Delta H_i(k) = 1 - lambda_i(k+1) sum_j log[(1 - beta w_ij p_j) / (1 - w_ij p_j)]

#include <cmath>

#include "control/open_loop/search.hpp"
#include "exact/limits.hpp"
#include "transnn/bounds.hpp"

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

/// The paper's test: dH / du = 1 - lambda (1 - beta) ds / dscale has one sign at u = 0 and u = 1.
bool is_on_boundary(const DoseDecision& decision, const SparseRows& into, const double* p,
                    double beta) {
  const double healthy = (decision.current ? decision.vaccinated : decision.exposed).healthy;
  const auto gradient = [&](double scale, const Chance& there) {
    const double slope = slope_in_scale(into, decision.row, p, scale);
    const double in_form = decision.is_certain() ? slope : healthy * (slope / there.healthy);
    return 1 - decision.mu * ((1 - beta) * in_form);
  };
  const double at_zero = gradient(1, decision.exposed);
  const double at_one = gradient(beta, decision.vaccinated);
  return (at_zero >= 0 && at_one >= 0) || (at_zero <= 0 && at_one <= 0);
}

}  // namespace

Adjoint adjoint_along(const Model& model, Horizon& horizon, Rollout rollout,
                      const Monitor& monitor) {
  const Control& control = horizon.control();
  const Monitor only_cancel{.cancelled = monitor.cancelled};
  // X(T) costs nothing, so lambda(T) = 0 and Delta H(T-1) = 1.
  Adjoint adjoint{.s = transnn_information(model, control, rollout.schedule, only_cancel),
                  .lambda = zero_table<double>(model.steps + 1, model.nodes(), monitor),
                  .delta_h = zero_table<double>(model.steps, model.nodes(), monitor),
                  .on_boundary = {model.steps, model.nodes(), 1}};
  std::ranges::fill(adjoint.delta_h.row(model.steps - 1), 1);
  const auto set_lambda = [&](std::size_t step, std::size_t node, double mu) {
    adjoint.lambda(step, node) = mu * std::exp(-adjoint.s(step, node));
  };
  const std::span<const double> first_mu =
      horizon.backward(rollout, [&](const DoseDecision& decision) {
        set_lambda(decision.step + 1, decision.node, decision.mu);
        adjoint.delta_h(decision.step, decision.node) = decision.delta_h();
        adjoint.on_boundary(decision.step, decision.node) =
            is_on_boundary(decision, horizon.matrix(decision.step).into,
                           rollout.p.row(decision.step).data(), control.beta);
        return decision.current;
      });
  for (std::size_t node = 0; node < model.nodes(); ++node) set_lambda(0, node, first_mu[node]);
  rollout.p = {};
  adjoint.p = transnn_bound(model, control, rollout.schedule, only_cancel);
  return adjoint;
}

Adjoint adjoint_of_start(const Model& model) {
  return {.p = transnn_bound(model),
          .s = transnn_information(model),
          .lambda = {1, model.nodes()},
          .delta_h = {0, model.nodes()},
          .on_boundary = {0, model.nodes()}};
}

}  // namespace open_loop

Adjoint transnn_adjoint(const Model& model, const Control& control, const Schedule& schedule,
                        const Monitor& monitor) {
  require_valid_problem(model, control);
  require_supported(model, Method::transnn_control);
  require_valid(schedule, model);
  if (model.steps == 0) return open_loop::adjoint_of_start(model);
  const open_loop::Dynamics dynamics(model, monitor);
  open_loop::Horizon horizon(dynamics, control, 0, model.steps, bounding_start(model), monitor);
  Adjoint adjoint = open_loop::adjoint_along(model, horizon, horizon.roll_out(schedule), monitor);
  monitor.report(1);
  return adjoint;
}

}  // namespace transnn
