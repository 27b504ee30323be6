#include "plan/prepare.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "inspect/inspect.hpp"
#include "model/disease.hpp"
#include "model/timeline.hpp"
#include "plan/best_orders.hpp"
#include "plan/choices.hpp"
#include "plan/clock.hpp"
#include "plan/control.hpp"
#include "plan/estimate.hpp"
#include "plan/measures.hpp"
#include "plan/model.hpp"
#include "plan/observations.hpp"
#include "plan/recording.hpp"
#include "plan/rows.hpp"
#include "plan/scenarios.hpp"
#include "plan/step_values.hpp"
#include "settings/measure_keys.hpp"
#include "settings/settings.hpp"
#include "support/convert.hpp"
#include "support/hash.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

Value by_node_entry(const std::vector<double>& values) {
  if (values.empty()) return {};
  return values.size() == 1 ? Value(values.front()) : contents_entry(hash_of(values));
}

Value mixing_entry(const Mixing& mixing) {
  if (mixing.groups.empty()) return {};
  return contents_entry(hash_of(mixing.groups, hash_of(mixing.factors.values)));
}

Value factor_entry(const ModelSettings& model) {
  if (model.factor_repeats) return by_node_entry(model.transmission_factor);
  return contents_entry(hash_of(model.transmission_factor, 1));
}

// What stands for the keys whose own values are paths, or only one way to say a thing. A null
// value leaves the key to another entry.
Value::Entries resolved_entries(const Plan& plan, const ModelSettings& model) {
  return {{"model.recovery", by_node_entry(model.recovery)},
          {"model.activation", by_node_entry(model.activation)},
          {"model.waning", by_node_entry(model.waning)},
          {"model.transmission", model.layer_transmission.empty()
                                     ? to_value(model.transmission)
                                     : by_node_entry(model.layer_transmission)},
          {"model.susceptibility", by_node_entry(model.susceptibility)},
          {"model.infectivity", by_node_entry(model.infectivity)},
          {"model.mixing", mixing_entry(model.mixing)},
          {"model.transmission_factor", factor_entry(model)},
          {"model.importation", by_node_entry(model.importation)},
          {"initial.among"},
          {"measures"},
          {"scenarios"},
          {"initial.nodes"},
          {"initial.probability"},
          {"initial.immune", by_node_entry(plan.model.initial.immune)},
          {"sampling.trajectories", plan.trajectories},
          {"sampling.half_width"},
          {"output.resolution", plan.resolution},
          {"validate.bound",
           plan.user_bound ? contents_entry(hash_of(plan.user_bound->values)) : Value()}};
}

Fingerprint fingerprint_of(const Plan& plan, const Source& source, const ModelSettings& model) {
  Fingerprint print;
  add_entry(print.counts, "the network", contents_entry(source.hash));
  Value::Entries resolved = resolved_entries(plan, model);
  std::ranges::copy(control_entries(plan.problem), std::back_inserter(resolved));
  std::ranges::copy(observation_entries(plan.given), std::back_inserter(resolved));
  for (const Key& key : keys()) {
    if (key.decides == Decides::network) continue;
    const Value* value = find_named(resolved, key.name);
    add_entry(key.decides == Decides::counts ? print.counts : print.results, key.name,
              value != nullptr ? *value : in_steps(key, key.get(plan.experiment), plan.step));
  }
  const std::vector<double>& start = plan.model.initial.probability;
  const bool among_some = plan.experiment.initial.among.index() > 0;
  if (!model.initial.count || among_some || start != model.initial.probability) {
    add_entry(print.counts, "the initial state", contents_entry(hash_of(start)));
  }
  const Network& network = source.loaded->network;
  if (network.temporal() && Timeline(network, model).crosses_clock_change()) {
    add_entry(print.counts, "the zone whose days are the steps", network.timezone);
  }
  fingerprint_recording(print, plan);
  add_scenario_entries(print, plan);
  add_entry(print.results, std::string(stride_entry), plan.stride);
  return print;
}

// In a sweep over networks, the keys for times are meant for those that have times.
void drop_timing(Plan& plan, std::span<const Axis> sweep) {
  const auto chooses_network = [](const Axis& axis) {
    return find_key(axis.key).group == "network";
  };
  if (plan.network.temporal || std::ranges::none_of(sweep, chooses_network)) return;
  for (const Key& key : keys()) {
    if (key.table() != "network" || key.decides != Decides::counts ||
        !has_value(plan.experiment, key))
      continue;
    plan.notices.push_back(key.name + " is left out at the points whose network is static");
    remove_key(plan.experiment, key);
  }
}

// `experiment` is the `baseline`, or one of its scenarios. `same` is as in `ScenarioPlanner`.
Plan prepare_unlocated(const Experiment& experiment, const Source& source,
                       const MemoryLimit& memory, std::span<const Axis> sweep,
                       const Experiment& baseline, const Monitor& monitor,
                       const Model* same = nullptr, const Plan* its_plan = nullptr) {
  const auto scenarios = static_cast<double>(baseline.scenarios.size() + 1);
  require_sound_names(experiment);
  const Network& network = source.loaded->network;
  const std::size_t nodes = network.labels.size();
  Plan plan{.experiment = experiment, .network = source.facts, .notices = experiment.notices};
  std::ranges::copy(source.loaded->notices, std::back_inserter(plan.notices));
  drop_timing(plan, sweep);
  plan.step = step_length(plan.experiment, *source.loaded);
  ModelSettings given = model_settings(plan.experiment, *source.loaded, plan.notices);
  if (scenarios > 1) given.force_link_factors = true;
  given.keep_idle_links = traces_contacts(baseline);
  const ModelSettings resolved = resolve_steps(network, given);
  const std::size_t steps = resolved.steps.value_or(0);
  if (network.temporal()) {
    plan.network.description = with_stepping(plan.network.description, network, resolved);
  }
  const RowGaps gaps = row_gaps(plan.experiment, plan.step, nodes, steps);
  plan.resolution = gaps.resolution;
  plan.every = gaps.every;
  plan.stride = gaps.stride;
  require_room(memory, scenarios * (model_bytes(source) + table_bytes(nodes, {steps, plan.stride})),
               nodes, steps, plan.step);
  plan.model = same != nullptr ? *same : make_model(network, given, &plan.notices);
  plan.model.measures = measures_of(experiment, *source.loaded, plan.model, plan.notices);
  if (!network.temporal())
    plan.offspring = mean_offspring(plan.model, whole_table(plan.model, given));
  if (has_control(experiment)) move_factor_into_links(plan.model, memory);
  plan.shown = shown_nodes(experiment, network);
  resolve_network_keys(plan.experiment, *source.loaded, resolved);
  plan.user_bound = user_bound(experiment.validate, network, steps, plan.notices);
  if (plan.user_bound) {
    *plan.user_bound = rows_kept(std::move(*plan.user_bound), {steps, 1}, plan.step_rows());
  }
  plan_observations(plan, *source.loaded, its_plan, !sweep.empty(), monitor);
  plan_scenarios(plan, experiment, sweep, [&](const Experiment& own, const Model* model) {
    return prepare_unlocated(own, source, memory, sweep, baseline, monitor, model, &plan);
  });
  double points = scenarios;
  for (const Axis& axis : sweep) points *= static_cast<double>(axis.values.size());
  make_choices(plan, *source.loaded, memory, points);
  plan_recording(plan, network, sweep.empty() || experiment.output.points);
  estimate_effort(plan, source);
  require_room(memory, plan.effort.bytes, nodes, steps, plan.step);
  note_rows(plan);
  gather_notices(plan);
  plan.fingerprint = fingerprint_of(plan, source, resolved);
  return plan;
}

}  // namespace

Source load_source(const Experiment& experiment, const MemoryLimit& memory,
                   const Monitor& monitor) {
  // Generating a huge network takes long, so a run that could not fit is refused first.
  if (!experiment.network.generator.empty() && experiment.model.steps) {
    with_locations(experiment, [&] {
      const std::size_t steps = *experiment.model.steps;
      const auto nodes =
          static_cast<std::size_t>(generator_settings(experiment.network).values.at("nodes"));
      const StepLength step = given_step_length(experiment);
      require_room(memory,
                   table_bytes(nodes, {steps, row_gaps(experiment, step, nodes, steps).stride}),
                   nodes, steps, step);
    });
  }
  return source_of(load_network(experiment, memory, monitor));
}

Plan prepare_plan(const Experiment& experiment, const Source& source, const MemoryLimit& memory,
                  std::span<const Axis> sweep, const Monitor& monitor) {
  Plan plan = with_locations(experiment, [&] {
    return prepare_unlocated(experiment, source, memory, sweep, experiment, monitor);
  });
  const Expense choosing = best_orders_expense(plan);
  plan.effort = {plan.effort.seconds + choosing.effort.seconds,
                 plan.effort.bytes + choosing.effort.bytes};
  if (choosing.effort.seconds > plan.largest.effort.seconds) plan.largest = choosing;
  return plan;
}

void keep_saved_trajectories(Plan& plan, std::uint64_t saved) {
  SamplingKeys& sampling = plan.experiment.sampling;
  if (!sampling.half_width || saved <= plan.trajectories) return;
  plan.notices.push_back(
      fmt::format("all {} that were saved are kept, so the intervals are "
                  "narrower than sampling.half_width asks",
                  counted(saved, "trajectory")));
  // The stored experiment must give these counts again.
  sampling.half_width.reset();
  sampling.trajectories = plan.trajectories = saved;
  for (Plan& scenario : plan.scenarios) keep_saved_trajectories(scenario, saved);
}

}  // namespace transnn::program
