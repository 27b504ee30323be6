#include <algorithm>

#include "analysis/study.hpp"
#include "control/budget.hpp"
#include "transnn/rules.hpp"

namespace transnn::program {
namespace {

// Bisects for the first trajectory that lasts longest without control.
void choose_example(Comparison& comparison, const Study& study, const Monitor& monitor) {
  if (const std::optional<std::uint64_t> asked = study.plan.experiment.output.example) {
    comparison.example = *asked;
    comparison.example_choice = ExampleChoice::asked;
    return;
  }
  const Sampler sampler(study.plan.model,
                        {.seed = study.sampled.seed,
                         .simd = study.sampled.simd,
                         .control = study.sampled.control,
                         .given_final_size = study.plan.recording.given_final_size});
  const auto steps_with_case = [&](std::uint64_t first, std::uint64_t end) {
    Samples samples = sampler.start(first);
    sampler.extend(samples, end, monitor);
    return std::ranges::count_if(samples.tallies.front().totals, [](const Frequencies& totals) {
      return !totals.empty() && totals.back().infected > 0;
    });
  };
  const auto all_steps = static_cast<std::ptrdiff_t>(study.plan.model.steps) + 1;
  const std::uint64_t looked_at = std::min(study.plan.trajectories, block_trajectories);
  std::uint64_t end = 1;
  auto longest = steps_with_case(0, end);
  while (longest < all_steps && end < looked_at) {
    end = std::min(16 * end, looked_at);
    longest = steps_with_case(0, end);
  }
  std::uint64_t first = 0;
  while (end - first > 1) {
    const std::uint64_t middle = (first + end) / 2;
    (steps_with_case(first, middle) == longest ? end : first) = middle;
  }
  comparison.example = first;
  comparison.example_choice = longest == all_steps ? ExampleChoice::lasts : ExampleChoice::longest;
}

// `one` is the tally of one trajectory, so its counts are the states.
void record_example(Actions& actions, const Policy& policy, const Model& model,
                    const Control& control, const Tally& one) {
  const Table<std::uint64_t>& counts = one.infected;
  actions.example_state = actions.example_action = {counts.rows, counts.columns};
  std::transform(counts.values.begin(), counts.values.end(), actions.example_state.values.begin(),
                 [](std::uint64_t count) { return static_cast<std::uint8_t>(count); });
  for (std::size_t step = 0; step < model.steps; ++step) {
    choose_doses(policy, model, control, step,
                 actions.example_state.row(step - std::min(step, control.delay)),
                 actions.example_action.row(step));
  }
}

}  // namespace

void record_actions(Study& study) {
  const Model& model = study.plan.model;
  const Control& control = study.plan.problem.value().control;
  const Monitor monitor = silent(study.stages("recording the policies"));
  Samples example;
  if (study.result.has_examples()) {
    Comparison& comparison = study.result.comparison.value();
    choose_example(comparison, study, monitor);
    SamplerSettings settings = study.sampled;
    settings.recorded = {};
    settings.given_final_size = 0;
    const Sampler sampler(model, std::move(settings));
    example = sampler.start(comparison.example);
    sampler.extend(example, comparison.example + 1, monitor);
  }
  for (std::size_t index = 0; index < study.result.epidemics.size(); ++index) {
    Epidemic& epidemic = study.result.epidemics[index];
    Actions& actions = epidemic.actions;
    const Policy& policy = study.sampled.policies[index];
    if (const auto* schedule = std::get_if<Schedule>(&policy)) actions.schedule = *schedule;
    if (!example.tallies.empty()) {
      record_example(actions, policy, model, control, example.tallies[index]);
    }
    const Solution* own = find_named(study.solutions, epidemic.policy);
    if (own == nullptr) continue;
    actions.prices = own->prices;
    actions.mdp_actions = own->actions;
    actions.mdp_values = own->values;
    if (!own->search || !study.plan.network.links_known) continue;
    actions.adjoint = transnn_adjoint(design_of(model, control), control, own->schedule, monitor);
  }
}

}  // namespace transnn::program
