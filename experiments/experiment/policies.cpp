#include "experiment/policies.hpp"

#include "support/stopwatch.hpp"

namespace transnn::program {
namespace {

Policy policy_named(const std::string& name, const Model& model, const Comparison& comparison,
                    const Solutions& solutions) {
  if (name == "infected") return VaccinateInfected{};
  if (name == "schedule") return comparison.schedule;
  if (name == "mdp") return solutions.mdp.value().actions;
  if (name == "transnn") return solutions.transnn.value().schedule;
  if (name == "degree") {
    return degree_schedule(model, count_vaccinations(solutions.transnn.value().schedule));
  }
  return receding_policy(model, comparison.control, comparison.receding, stop_monitor());
}

}  // namespace

void solve_policies(const Experiment& experiment, Solutions& solutions, const Stages& stages,
                    const std::function<void()>& on_solved) {
  if (!experiment.comparison) return;
  const Comparison& comparison = *experiment.comparison;
  if ((comparison.has("transnn") || comparison.has("degree")) && !solutions.transnn) {
    const Monitor monitor = stages("solving TransNN control");
    const Stopwatch clock;
    solutions.transnn =
        solve_transnn(experiment.model, comparison.control, {comparison.receding.refine}, monitor);
    solutions.transnn_seconds = clock.seconds();
    solutions.transnn->adjoint = {};
    on_solved();
  }
  if (comparison.has("mdp") && !solutions.mdp) {
    const Monitor monitor = stages("solving the MDP");
    const Stopwatch clock;
    solutions.mdp = solve_mdp(experiment.model, comparison.control, monitor);
    solutions.mdp_seconds = clock.seconds();
    on_solved();
  }
}

std::vector<std::string> sampled_policies(const Experiment& experiment) {
  std::vector<std::string> names = {"none"};
  if (!experiment.comparison) return names;
  for (const std::string& name : experiment.comparison->policies) {
    if (name != "none") names.push_back(name);
  }
  return names;
}

SamplerSettings sampler_settings(const Experiment& experiment, const Solutions& solutions,
                                 const std::string& simd) {
  SamplerSettings settings{.seed = experiment.settings["sampling.seed"], .simd = simd};
  if (!experiment.comparison) return settings;
  settings.control = experiment.comparison->control;
  for (const std::string& name : sampled_policies(experiment)) {
    if (name == "none") continue;
    settings.policies.push_back(
        policy_named(name, experiment.model, *experiment.comparison, solutions));
  }
  return settings;
}

std::vector<std::uint8_t> action_of(const Policy& policy, const Model& model, std::size_t step,
                                    const std::vector<std::uint8_t>& infected) {
  std::vector<std::uint8_t> action(model.nodes());
  if (std::holds_alternative<VaccinateInfected>(policy) && step + 1 < model.steps) return infected;
  if (const auto* schedule = std::get_if<Schedule>(&policy)) {
    return {schedule->row(step).begin(), schedule->row(step).end()};
  }
  if (const auto* feedback = std::get_if<Feedback>(&policy)) (*feedback)(step, infected, action);
  if (const auto* table = std::get_if<ActionTable>(&policy)) {
    std::size_t state = 0;
    for (std::size_t node = 0; node < action.size(); ++node) {
      state |= std::size_t{infected[node]} << node;
    }
    for (std::size_t node = 0; node < action.size(); ++node) {
      action[node] = ((*table)(step, state) >> node) & 1U;
    }
  }
  return action;
}

}  // namespace transnn::program
