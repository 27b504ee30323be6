// Every node as the first case, from an experiment to its result.
#include <algorithm>
#include <array>
#include <numeric>

#include "analysis/analysis.hpp"
#include "base/work.hpp"
#include "jobs/best_orders.hpp"
#include "jobs/destination.hpp"
#include "migrations/jobs.hpp"
#include "plan/best_orders.hpp"
#include "plan/estimate.hpp"
#include "plan/prepare.hpp"
#include "results/folder.hpp"
#include "results/network_copy.hpp"
#include "settings/settings.hpp"
#include "support/refusals.hpp"
#include "support/words.hpp"
#include "transnn/spreaders_result.hpp"

namespace transnn {
namespace program {
namespace {

constexpr auto tables_of_runs =
    std::to_array<std::string_view>({"control", "scenarios", "validate", "output", "fit"});

bool is_of_runs(const Key& key) {
  if (key.table() == "initial") return key.row != "initial.immune" && key.row != "initial.state";
  return std::ranges::count(tables_of_runs, key.table()) > 0 && key.name != "output.groups";
}

// A measure that is swept is one of those that a run compares, as a scenario's is.
std::vector<std::string> remove_sweep(Experiment& experiment) {
  std::vector<std::string> unused;
  for (const Axis& axis : experiment.sweep) {
    const Key key = find_key(axis.key);
    if (key.table() != "measures" && !is_of_runs(key)) refuse_swept(experiment, axis);
    std::erase_if(experiment.measures, [&](const Named<Value>& measure) {
      const std::string name = "measures." + measure.name;
      if (!is_within(axis.key, name)) return false;
      unused.push_back(name);
      return true;
    });
  }
  if (!std::exchange(experiment.sweep, {}).empty()) unused.emplace_back("the sweep");
  return unused;
}

// A run's file may serve, so what only a run needs is left out.
Experiment spreaders_experiment(const Experiment& given) {
  Experiment experiment = checked_experiment(given);
  std::vector<std::string> unused = remove_sweep(experiment);
  for (const Key& key : keys()) {
    if (!has_value(experiment, key)) continue;
    const bool is_set = key.get(experiment) != key.fallback;
    if (is_set && (key.table() == "given" || key.name == "sampling.half_width")) {
      origin_of(experiment, key.name)
          .refuse(key.name, key.name + " does not apply to spreaders", {advice("remove it")});
    }
    if (!is_of_runs(key)) continue;
    if (is_set) unused.push_back(key.name);
    remove_key(experiment, key);
  }
  if (!unused.empty()) {
    experiment.notices.push_back(fmt::format(
        "spreaders takes each node as the first case, and leaves out {}", listed(unused, "and")));
  }
  if (given.command.empty()) experiment.command = "transnn spreaders experiment.toml";
  find_network_copy(experiment);
  return experiment;
}

// The plan of the least run, from one random first case, which is also whom a best order expects.
Plan plan_of_spreaders(const Job& job) {
  Experiment run = job.experiment;
  run.initial.count = 1;
  run.output.nodes = run.validate.bounds = false;
  run.output.resolution = Span(max_steps);
  run.validate.exact = When::never;
  run.sampling.trajectories = 1;
  const Source source = load_source(run, job.memory, job.stage("loading the network"));
  Plan plan = prepare_plan(run, source, job.memory);
  plan.effort = {best_orders_expense(plan).effort.seconds, model_bytes(source)};
  plan.experiment.initial = job.experiment.initial;
  plan.experiment.output = job.experiment.output;
  plan.experiment.validate = job.experiment.validate;
  plan.experiment.sampling = job.experiment.sampling;
  return plan;
}

SpreaderTable ranked(std::vector<std::string> names, std::span<const Estimate> sizes) {
  SpreaderTable table{std::move(names)};
  std::vector<double> lowers;
  std::vector<double> uppers;
  for (const Estimate& size : sizes) {
    table.rows.push_back({size});
    lowers.push_back(size.interval.lower);
    uppers.push_back(size.interval.upper);
  }
  std::ranges::sort(lowers);
  std::ranges::sort(uppers);
  std::size_t rank = 0;
  for (const std::size_t place : table.leaders(sizes.size())) {
    SpreaderRow& row = table.rows[place];
    const auto [lower, upper] = row.size.interval;
    row.rank = ++rank;
    row.best_rank =
        1 + static_cast<std::size_t>(lowers.end() - std::ranges::upper_bound(lowers, upper));
    row.worst_rank =
        static_cast<std::size_t>(uppers.end() - std::ranges::lower_bound(uppers, lower));
  }
  return table;
}

void add_degrees(std::vector<SpreaderRow>& rows, const Model& model) {
  std::vector<std::vector<Node>> targets(rows.size());
  for (const Snapshot& snapshot : model.snapshots) {
    const auto uses = static_cast<double>(snapshot_uses(model, snapshot, model.steps));
    if (uses == 0) continue;
    for (const Link& link : snapshot.links) {
      targets[link.source].push_back(link.target);
      rows[link.source].strength +=
          std::min(link.weight, 1.0) * (uses / static_cast<double>(model.steps));
    }
  }
  for (std::size_t node = 0; node < rows.size(); ++node) {
    std::ranges::sort(targets[node]);
    rows[node].degree = static_cast<std::size_t>(
        std::unique(targets[node].begin(), targets[node].end()) - targets[node].begin());
  }
}

SpreadersResult find_spreaders(const Job& job, const Plan& plan, const SpreaderSettings& settings,
                               const SpreaderPlan& chosen, const Expense& expense) {
  const Stopwatch clock;
  const Spreaders found = estimate_spreaders(plan.model, settings, chosen,
                                             job.watched(job.stage(sampling_stage), expense));
  SpreadersResult result;
  result.timing.sampling_seconds = clock.seconds();
  result.notices = plan.notices;
  result.network = plan.network;
  result.trajectories = chosen.trajectories;
  result.draws = {{draws_version, 0, chosen.trajectories}};
  result.confidence = settings.confidence;
  result.process = plan.model.process;
  result.steps = plan.model.steps;
  result.step_seconds = plan.step.seconds;
  result.seed = settings.seed;
  result.method = chosen.method;
  result.forward_reason = chosen.reason;
  result.grouped_by = plan.experiment.output.groups;
  result.nodes = ranked(plan.model.labels, found.nodes);
  add_degrees(result.nodes.rows, plan.model);
  result.groups = ranked(plan.recording.group_names, found.groups);
  for (std::size_t group = 0; group < found.groups.size(); ++group) {
    result.groups.rows[group].nodes = plan.recording.group_sizes[group];
  }
  job.describe(result, result, plan.experiment, plan.fingerprint);
  result.node_steps = static_cast<double>(chosen.trajectories) *
                      static_cast<double>(plan.model.nodes() * plan.model.steps);
  result.timing.node_steps_per_second = result.node_steps / result.timing.sampling_seconds;
  result.timing.total_seconds = job.clock.seconds();
  return result;
}

}  // namespace
}  // namespace program

std::vector<std::size_t> SpreaderTable::leaders(std::size_t count) const {
  std::vector<std::size_t> places(rows.size());
  std::iota(places.begin(), places.end(), 0);
  std::ranges::stable_sort(places, {}, [&](std::size_t place) { return -rows[place].size.value; });
  places.resize(std::min(count, places.size()));
  return places;
}

std::variant<SpreadersResult, Forecast> spreaders_job(const Experiment& experiment,
                                                      const JobOptions& options,
                                                      const Monitor& monitor) {
  using namespace program;
  if (options.resume || options.shard || options.ranks.size > 1) {
    throw InputError("spreaders cannot be resumed or split; run it whole, in one process");
  }
  Job job{options, monitor};
  job.options.simd = simd_target(options.simd);
  job.experiment = spreaders_experiment(experiment);
  require_stored_inputs(job.experiment);
  keep_functions_apart(job);
  if (options.out && !options.dry_run) require_free(*options.out, options.overwrite);
  job.inputs = hash_inputs(job.experiment);
  Plan plan = plan_of_spreaders(job);
  job.settle_inputs(plan.fingerprint, plan.notices);
  if (!options.dry_run) {
    SavedRun unsaved;
    settle_best_orders(job, job.team, plan, unsaved, job.stages());
  }
  const SamplingKeys& sampling = plan.experiment.sampling;
  const SpreaderSettings settings{sampling.trajectories, sampling.seed, sampling.confidence,
                                  plan.recording.recorded.groups};
  const SpreaderPlan chosen = with_locations(job.experiment, [&] {
    return plan_spreaders(plan.model, settings, job.stage("trying the methods"));
  });
  const Effort effort{plan.effort.seconds + chosen.effort.seconds,
                      plan.effort.bytes + chosen.effort.bytes};
  require_memory(job.memory, effort.bytes, "finding the spreaders", {advice("use fewer threads")});
  // The stored experiment must give these numbers again.
  if (chosen.trajectories > sampling.trajectories.value_or(default_trajectories)) {
    plan.experiment.sampling.trajectories = chosen.trajectories;
  }
  if (options.dry_run) {
    job.notice(chosen.reason.empty() ? "it would search backward"
                                     : "it would sample forward, since " + chosen.reason);
    return Forecast{.experiment = plan.experiment,
                    .network = plan.network,
                    .trajectories = {{0, chosen.trajectories}},
                    .effort = effort,
                    .threads = job.threads(),
                    .steps = plan.model.steps,
                    .step_seconds = plan.step.seconds};
  }
  const Expense expense{chosen.effort, sampling_stage, "its time follows sampling.trajectories"};
  job.warn_if_long(chosen.effort.seconds, expense);
  SpreadersResult result = find_spreaders(job, plan, settings, chosen, expense);
  if (const std::optional<fs::path> folder = chosen_folder(job, plan.fingerprint)) {
    save(result, *folder, options.overwrite ? Overwrite::yes : Overwrite::no,
         job.stage("writing the files"));
    result.folder = *folder;
  }
  return result;
}

SpreadersResult spreaders(const Experiment& experiment, const Monitor& monitor) {
  return std::get<SpreadersResult>(spreaders_job(experiment, {}, monitor));
}

}  // namespace transnn
