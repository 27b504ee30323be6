#include <algorithm>

#include "analysis/study.hpp"

namespace transnn::program {
namespace {

// Whom the policy vaccinates at this step, in this state.
void decide(const Policy& policy, std::size_t step, std::size_t steps,
            std::span<const std::uint8_t> infected, std::span<std::uint8_t> action) {
  if (std::holds_alternative<VaccinateInfected>(policy) && step + 1 < steps) {
    std::copy(infected.begin(), infected.end(), action.begin());
  } else if (const auto* schedule = std::get_if<Schedule>(&policy)) {
    std::copy_n(schedule->row(step).begin(), action.size(), action.begin());
  } else if (const auto* feedback = std::get_if<Feedback>(&policy)) {
    (*feedback)(step, infected, action);
  } else if (const auto* table = std::get_if<ActionTable>(&policy)) {
    std::size_t state = 0;
    for (std::size_t node = 0; node < action.size(); ++node) {
      state |= std::size_t{infected[node]} << node;
    }
    for (std::size_t node = 0; node < action.size(); ++node) {
      action[node] = ((*table)(step, state) >> node) & 1U;
    }
  }
}

// `first` is the tally of one trajectory, so its counts are the states.
void record_example(Actions& actions, const Policy& policy, const Tally& first) {
  const Table<std::uint64_t>& counts = first.infected;
  actions.example_state = actions.example_action = {counts.rows, counts.columns};
  std::transform(counts.values.begin(), counts.values.end(), actions.example_state.values.begin(),
                 [](std::uint64_t count) { return static_cast<std::uint8_t>(count); });
  for (std::size_t step = 0; step + 1 < counts.rows; ++step) {
    decide(policy, step, counts.rows - 1, actions.example_state.row(step),
           actions.example_action.row(step));
  }
}

}  // namespace

void record_actions(Study& study) {
  const Model& model = study.plan.model;
  const Monitor monitor = silent(study.stages("recording the policies"));
  Samples first;
  if (study.result.has_examples()) {
    const Sampler sampler(model, study.sampled);
    first = sampler.start();
    sampler.extend(first, 1, monitor);
  }
  for (std::size_t index = 0; index < study.result.epidemics.size(); ++index) {
    Epidemic& epidemic = study.result.epidemics[index];
    Actions& actions = epidemic.actions;
    const Policy& policy = study.sampled.policies[index];
    if (const auto* schedule = std::get_if<Schedule>(&policy)) actions.schedule = *schedule;
    if (!first.tallies.empty()) record_example(actions, policy, first.tallies[index]);
    const Solution* own = find_named(study.solutions, epidemic.policy);
    if (own == nullptr) continue;
    actions.prices = own->prices;
    actions.mdp_actions = own->actions;
    actions.mdp_values = own->values;
    if (!own->search || !study.plan.network.links_known) continue;
    actions.adjoint = transnn_adjoint(model, study.sampled.control.value(), own->schedule, monitor);
  }
}

}  // namespace transnn::program
