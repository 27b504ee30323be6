#include "sampling/dosing/policy_plan.hpp"

#include "base/work.hpp"
#include "control/budget.hpp"

namespace transnn::sampling {

bool reads_planes(const Policy& policy, const Control& control, std::size_t nodes) {
  const PolicyKind kind = kind_of(policy);
  if (is_fixed(kind)) return false;
  return kind == PolicyKind::consulted || is_rationed(control, nodes) || control.delay > 0 ||
         (control.design && kind != PolicyKind::infected);
}

DosingEffort dosing_effort(const Model& model, const Control& control, PolicyKind kind) {
  const auto nodes = static_cast<double>(model.nodes());
  const double links = mean_step_links(design_of(model, control));
  const std::size_t delay = std::min(control.delay, model.steps);
  const ProcessRow& process = row_of(model.process);
  const double state_planes = 1 + (process.immunity ? 1 : 0) + (process.latency ? 1 : 0);
  double planes =
      delay > 0 ? state_planes * static_cast<double>(1 + std::min(delay, model.steps - delay)) : 0;
  double a_step = 60e-9 * nodes + 5e-9 * links;
  if (kind == PolicyKind::consulted) {
    a_step += 3e-9 * block_lanes * nodes;
    planes += 16;
  } else if (is_rationed(control, model.nodes())) {
    a_step += block_lanes * (0.3e-9 * nodes + 0.05e-9 * links);
    planes += 4 + links / nodes / 8;
  }
  return {a_step * static_cast<double>(model.steps), planes};
}

PolicyPlan::PolicyPlan(const Policy& policy, const Control& control, const FixedCosts& costs,
                       const SparsePlan& sparse, const ModePlan& modes, const Monitor& monitor)
    : kind(kind_of(policy)),
      reads_planes(sampling::reads_planes(policy, control, sparse.model.nodes())) {
  const Model& model = sparse.model;
  if (const auto* schedule = std::get_if<Schedule>(&policy)) {
    scheduled = std::ranges::count(schedule->values, 1);
    for (std::size_t step = 0; costs.dose.size() > 1 && step < model.steps; ++step) {
      for (std::size_t node = 0; node < model.nodes(); ++node) {
        scheduled_units += (*schedule)(step, node) * costs.dose[node];
      }
    }
  } else if (kind == PolicyKind::index) {
    const IndexRule& rule = std::get<IndexRule>(std::get<Feedback>(policy).form());
    if (reads_planes) {
      index.emplace(design_of(model, control), rule,
                    ModePlan{std::vector(model.steps, StepMode::dense)}, monitor);
    } else {
      index.emplace(model, rule, modes, monitor);
      exposures = ExposurePlan(sparse, modes.snapshots_used(model, StepMode::sparse), rule.control);
    }
  }
}

}  // namespace transnn::sampling
