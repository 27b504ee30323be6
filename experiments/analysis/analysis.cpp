#include "analysis/analysis.hpp"

#include <algorithm>

#include "analysis/records.hpp"
#include "analysis/scenarios.hpp"
#include "analysis/sightings.hpp"
#include "analysis/states.hpp"
#include "analysis/study.hpp"
#include "base/work.hpp"
#include "methods/checks.hpp"
#include "model/snapshots.hpp"
#include "settings/written.hpp"
#include "support/hash.hpp"
#include "transnn/features.hpp"

namespace transnn::program {
namespace {

std::size_t period_links(const Model& model) {
  std::size_t links = 0;
  for (const Snapshot& snapshot : model.snapshots) {
    links += snapshot_uses(model, snapshot, model.period) * snapshot.links.size();
  }
  return links;
}

std::optional<std::vector<StepLink>> drawn_links(const Plan& plan) {
  constexpr std::size_t max_drawn_links = 20'000;
  const Model& model = plan.model;
  if (model.nodes() > max_drawn_nodes || plan.shown.size() < model.nodes()) return std::nullopt;
  if (period_links(model) > max_drawn_links) return std::nullopt;
  std::vector<StepLink> links;
  for_each_stretch(model, model.period,
                   [&](const Snapshot& snapshot, std::size_t first, std::size_t end) {
                     const std::vector<Link> pairs = chances_of_pairs(snapshot);
                     for (std::size_t step = first; step < end; ++step) {
                       for (const Link& link : pairs) links.push_back({step, link});
                     }
                   });
  return links;
}

// The threshold is that of SIS: with immunity, an epidemic above it may die out all the same.
void add_radii(Study& study) {
  const Model& model = study.plan.model;
  if (model.process != Process::sis || !why_unsupported(model, Method::thresholds).empty()) return;
  Result& result = study.result;
  // The radius lays out every day of a calendar, however often it repeats the same one.
  constexpr std::size_t most_calendar_days = 31;
  constexpr std::size_t most_calendar_links = 5'000'000;
  if (model.calendar.days.size() > most_calendar_days &&
      period_links(model) > most_calendar_links) {
    result.notices.emplace_back("the spectral radius is left out, since the calendar is so long");
    return;
  }
  result.radius = spectral_radius(model, study.stages("finding the spectral radius"));
  if (find_named(result.epidemics.front().bounds, "pair") == nullptr) return;
  result.pair_radius = pair_radius(model, *result.radius, study.stages("finding the pair radius"))
                           .value_or(not_computed);
}

void judge(Study& study) {
  Result& result = study.result;
  const bool unproven = study.plan.experiment.validate.unproven;
  for (const auto& [name, check] : all_checks(result)) {
    if (check.verdict == Verdict::violated && is_heeded(name, check.guaranteed, unproven)) {
      result.verdict = Verdict::violated;
    }
  }
  const RunVerdict whole = judge_run(study.binding, study.confidence());
  result.failed = whole.verdict == Verdict::violated;
  result.p_value = whole.p_value;
}

}  // namespace

void describe(Summary& summary, const Experiment& experiment, const Fingerprint& fingerprint) {
  summary.version = TRANSNN_VERSION;
  summary.name = experiment.name;
  summary.description = experiment.description;
  summary.command = experiment.command;
  summary.input_hash = hash_text(fingerprint.counts_hash());
  summary.settings = settings_value(experiment);
}

Result outline(const Plan& plan) {
  const Model& model = plan.model;
  const Experiment& experiment = plan.experiment;
  Result result;
  result.notices = plan.notices;
  result.network = plan.network;
  result.trajectories = plan.trajectories;
  result.confidence = experiment.sampling.confidence;
  result.process = model.process;
  result.states = shown_states(model);
  result.offspring = plan.offspring;
  result.absent_bounds = plan.absent_bounds;
  result.steps = model.steps;
  result.period = model.period;
  result.seed = experiment.sampling.seed;
  result.every = plan.every;
  result.resolution = plan.resolution;
  result.step_seconds = plan.step.seconds;
  result.checked_every = plan.stride;
  result.independent_start = model.initial.independent();
  result.labels.reserve(plan.shown.size());
  for (const Node node : plan.shown) result.labels.push_back(model.labels[node]);
  if (plan.network.links_known) result.links = drawn_links(plan);
  for (const PolicyRow* row : sampled_policies(plan.problem)) {
    result.epidemics.push_back({std::string(row->name), plan.solves_exactly(*row)});
  }
  result.node_steps = static_cast<double>(plan.trajectories) *
                      static_cast<double>(model.nodes() * model.steps * result.epidemics.size());
  outline_scenarios(result, plan);
  outline_recordings(result, plan);
  if (!plan.problem) return result;
  result.action_labels = model.labels;
  result.comparison = outline_comparison(*plan.problem);
  return result;
}

Result analyse(const Plan& plan, const Solutions& solutions, const SamplerSettings& sampled,
               Samples samples, const Stages& stages) {
  Study study{plan, solutions, sampled, std::move(samples), stages, outline(plan)};
  study.result.given = given_of(plan, study.samples);
  add_sightings(study);
  std::vector<Assessment> assessments;
  for (std::size_t index = 0; index < sampled.policies.size(); ++index) {
    assessments.push_back(assess_epidemic(study, index));
    add_records(study, index, assessments.back().outbreak);
  }
  study.result.checks = assessments.front().checks;
  study.result.outbreak = assessments.front().outbreak;
  if (plan.network.links_known && plan.experiment.validate.bounds) add_radii(study);
  if (plan.problem) {
    compare_policies(study, assessments);
    record_actions(study);
  }
  compare_scenarios(study);
  judge(study);
  for (std::size_t index = 0; index < sampled.policies.size(); ++index) {
    Tally& tally = study.samples.tallies[index];
    study.result.epidemics[index].infected.count = study.shown(std::move(tally.infected));
    study.result.epidemics[index].ever.count = study.shown(std::move(tally.outbreaks.ever));
  }
  return std::move(study.result);
}

}  // namespace transnn::program
