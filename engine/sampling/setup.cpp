#include "sampling/setup.hpp"

#include <algorithm>

namespace transnn::sampling {

Setup::Setup(const Model& of_model, const SamplerSettings& with, const Monitor& monitor,
             const std::optional<ModePlan>& given_modes)
    : model(of_model),
      settings(with),
      kernel(kernel_for(simd_target_named(settings.simd))),
      control(settings.control.value_or(Control{})),
      doses_act(control.has_effect()),
      start(model),
      sparse(model, !start.infected, monitor),
      modes(given_modes ? *given_modes : choose_modes(sparse, start, kernel, monitor)) {
  const std::vector<bool> dense_snapshots = modes.snapshots_used(model, StepMode::dense);
  if (std::ranges::count(modes.of_step, StepMode::dense) > 0 ||
      (!model.states.empty() && start.needs_planes())) {
    dense.emplace(model, dense_snapshots, control, monitor);
  }
  if (settings.recorded.needs_infectors(0)) in_links.emplace(model);
  costs = fixed_costs(control, model.nodes(), model.steps);
  for (const Policy& policy : settings.policies) {
    policies.emplace_back(policy, control, costs, sparse, modes, monitor);
  }
}

}  // namespace transnn::sampling
