#include "analysis/scenarios.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/messages.hpp"
#include "results/names.hpp"
#include "results/row_files.hpp"
#include "settings/measure_keys.hpp"
#include "settings/settings.hpp"
#include "support/words.hpp"
#include "transnn/experiment.hpp"

namespace transnn {
namespace program {
namespace {

Interval divided_by(Interval interval, double divisor) {
  return {interval.lower / divisor, interval.upper / divisor};
}

Estimate divided_by(const Estimate& estimate, double divisor) {
  return {estimate.value / divisor, divided_by(estimate.interval, divisor)};
}

void add_measure_figures(Study& study) {
  const std::vector<MeasureUse> uses = measure_use(study.samples.tallies.front(), study.plan.model);
  for (std::size_t index = 0; index < uses.size(); ++index) {
    auto& [name, figures] = study.result.measures[index];
    static_cast<MeasureUse&>(figures) = uses[index];
    if (figures.fired > 0 || figures.budget == 0U) continue;
    study.result.notices.push_back(
        fmt::format("the measure {} never fired: it covered nobody in any trajectory", name));
  }
}

// What the sums over the trajectories give, alone and in pairs.
void add_burdens(Study& study, std::size_t index) {
  const Model& model = study.plan.model;
  Scenarios& all = study.result.scenarios;
  ScenarioFigures& figures = all[index].value;
  const auto nodes = static_cast<double>(model.nodes());
  const auto own = [&](Burden burden) {
    return estimate_burden(study.samples, model, burden, index, study.confidence());
  };
  const bool by_size = row_of(model.process).immunity;
  if (by_size || (index > 0 && row_of(study.plan.scenarios[index - 1].model.process).immunity)) {
    figures.attack = divided_by(own(Burden::final_size), nodes);
  }
  figures.peak_height = divided_by(own(Burden::peak), nodes);
  figures.infections = own(Burden::infections).value;
  for (std::size_t other = 0; other < std::max<std::size_t>(index, 1); ++other) {
    const BurdenEstimate averted =
        estimate_averted(study.samples, model, by_size ? Burden::final_size : Burden::infections,
                         index, other, study.confidence());
    if (other == 0) {
      figures.averted = divided_by(averted, by_size ? nodes : 1);
      figures.approximate_averted = divided_by(averted.approximate, by_size ? nodes : 1);
    }
    if (other == index || averted.interval.lower > 0 || averted.interval.upper < 0) continue;
    figures.ties.push_back(all[other].name);
    all[other].value.ties.push_back(all[index].name);
  }
}

// What the scenario's own run has too, but with intervals that hold beside the others'.
void add_outbreak_figures(Study& study, std::size_t index, const Result& run) {
  ScenarioFigures& figures = study.result.scenarios[index].value;
  const std::uint64_t trajectories = study.samples.tallies.front().trajectories;
  const double tail =
      (1 - study.confidence()) / static_cast<double>(2 * study.result.scenarios.size());
  const double share = independent_share(study.samples.tallies.front());
  figures.measures = run.measures;
  const double take_off = run.outbreak.value().take_off.value;
  // SIS with importation has none.
  if (!std::isnan(take_off)) {
    const double count = std::round(take_off * static_cast<double>(trajectories));
    figures.take_off = {
        take_off, clopper_pearson(static_cast<std::uint64_t>(count), trajectories, tail, share)};
  }
  if (const auto& capacity = study.plan.experiment.output.capacity) {
    figures.over_capacity =
        estimate_over_capacity(run.epidemic().peak_height, *capacity, tail, share);
  }
}

Result analyse_scenario(Study& study, std::size_t index) {
  const Plan& plan = study.plan.scenarios[index];
  SamplerSettings alone = study.sampled;
  alone.scenarios.clear();
  Samples samples{study.samples.first, study.samples.end, {}, {}, study.samples.draws};
  samples.tallies.push_back(std::move(study.samples.tallies[index + 1]));
  Result run = analyse(plan, {}, alone, std::move(samples), [&](const std::string& stage) {
    return study.stages(fmt::format("{} in {}", stage, plan.scenario));
  });
  describe(run, plan.experiment, plan.fingerprint);
  run.experiment = plan.experiment;
  return run;
}

}  // namespace

void outline_scenarios(Result& result, const Plan& plan) {
  for (const Measure& measure : plan.model.measures) {
    MeasureFigures& figures =
        result.measures.emplace_back(Named<MeasureFigures>{measure.name}).value;
    const auto* at_step = std::get_if<AtStep>(&measure.when);
    if (at_step == nullptr || !at_step->budget) continue;
    figures.budget = at_step->budget;
    if (const BestOrder* best = find_named(plan.best_orders, measure.name)) {
      figures.floor = best->floor.value_or(no_estimate);
      figures.choice = best->choice;
    }
    result.orders.push_back({measure.name});
    for (const Node node : at_step->order) {
      result.orders.back().value.push_back(plan.model.labels[node]);
    }
  }
  if (!plan.scenario.empty() || (result.measures.empty() && plan.scenarios.empty())) return;
  result.scenarios = {{std::string(baseline_name)}};
  for (const Plan& own : plan.scenarios) {
    result.scenarios.push_back({own.scenario});
    result.scenario_runs.push_back(std::make_shared<Result>(outline(own)));
    result.node_steps += result.scenario_runs.back()->node_steps;
  }
}

void compare_scenarios(Study& study) {
  Result& result = study.result;
  add_measure_figures(study);
  const std::size_t count = result.scenarios.size();
  if (count == 0) return;
  for (std::size_t index = 0; index < count; ++index) add_burdens(study, index);
  add_outbreak_figures(study, 0, result);
  for (std::size_t index = 1; index < count; ++index) {
    const auto run = std::make_shared<const Result>(analyse_scenario(study, index - 1));
    add_outbreak_figures(study, index, *run);
    study.binding.push_back({run->p_value, false});
    result.scenario_runs[index - 1] = run;
  }
}

}  // namespace program

Result scenario_result(const Result& result, std::string_view name) {
  using namespace program;
  if (name == baseline_name && result.scenario_runs.empty()) return result;
  std::vector<std::string> names = {std::string(baseline_name)};
  for (std::size_t index = 1; index < result.scenarios.size(); ++index) {
    names.push_back(result.scenarios[index].name);
  }
  const auto index = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  if (index == names.size()) {
    throw InputError(
        fmt::format("there is no scenario {}; {}", files::excerpt(name), suggestion(name, names)));
  }
  Result own = index == 0 ? result : *result.scenario_runs[index - 1];
  if (index == 0) {
    own.name = own.experiment.name = fmt::format("{}, scenario {}", result.name, name);
    own.command = "transnn run experiment.toml";
    own.node_steps /= static_cast<double>(names.size());
    own.scenarios.clear();
    own.scenario_runs.clear();
    own.checkpoint.clear();
    own.experiment.stored_inputs.clear();
    remove_key(own.experiment, find_key("scenarios"));
    Value::Entries settings = *result.settings.as<Value::Entries>();
    std::erase_if(settings, [](const Named<Value>& table) { return table.name == "scenarios"; });
    own.settings = std::move(settings);
  }
  // All scenarios are one job, which knows how it ran and where its network is.
  own.draws_version = result.draws_version;
  own.draws = result.draws;
  own.threads = result.threads;
  own.ranks = result.ranks;
  own.simd = result.simd;
  own.timing = result.timing;
  own.experiment.network = result.experiment.network;
  own.experiment.stored_in = result.experiment.stored_in;
  take_scenario_rows(own, result, name);
  own.folder = result.folder.empty() ? "" : result.folder / scenario_folder(name);
  return own;
}

}  // namespace transnn
