#include "analysis/analysis.hpp"
#include "jobs/best_orders.hpp"
#include "jobs/work.hpp"
#include "jobs/workspace.hpp"
#include "migrations/jobs.hpp"
#include "plan/estimate.hpp"
#include "plan/prepare.hpp"
#include "support/refusals.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

Range range_of(const Job& job, const Plan& plan) {
  const Shard shard = job.options.shard.value_or(Shard{});
  return part_of({0, plan.trajectories}, shard.index - 1, shard.count);
}

void continue_from(const Job& job, Plan& plan, Checkpoint& stored, const fs::path& folder) {
  const Samples& saved = stored.run.samples.value();
  Range range = range_of(job, plan);
  if (job.options.shard && (saved.first != range.first || saved.end > range.end)) {
    refuse_with({resuming("on the merged folder, once the shards are finished as they were")},
                "cannot resume {}: another number of trajectories moves this shard's range",
                folder.string());
  }
  const std::size_t said = plan.notices.size();
  fit_saved_counts(plan, stored, folder);
  if (plan.notices.size() > said) job.notice(plan.notices.back());
  range = range_of(job, plan);
  if (saved.end < range.end) job.require_open(folder);
  if (job.merges()) return;
  job.notice(fmt::format("continuing from {} of {}", grouped(saved.end - saved.first),
                         counted(range.end - range.first, "trajectory")));
}

double shards_share(const Job& job) {
  return 1 / static_cast<double>(job.options.shard.value_or(Shard{}).count);
}

Forecast forecast(const Job& job, const Plan& plan) {
  Effort effort = plan.effort;
  if (!plan.problem && plan.largest.what == sampling_stage) {
    const Monitor monitor = job.stage("trying the sampler");
    const Sampler sampler(plan.model, sampler_settings(plan, {}, job.options.simd, monitor),
                          monitor);
    effort.seconds += sampler.effort(plan.trajectories).seconds - plan.largest.effort.seconds;
  }
  effort.seconds *= shards_share(job);
  return {plan.experiment, plan.network,   {{0, plan.trajectories}}, plan.exact,       effort,
          job.threads(),   plan.offspring, plan.model.steps,         plan.step.seconds};
}

}  // namespace

JobOutcome run_single(Job& job) {
  const Team& team = job.team;
  Plan plan;
  team.together([&] {
    const Source source = load_source(job.experiment, job.memory, job.stage("loading the network"));
    plan = prepare_plan(job.experiment, source, job.memory, {}, team.monitor());
  });
  job.settle_inputs(plan.fingerprint, plan.notices);
  JobOutcome outcome;
  RowBytes rows;
  team.on_first([&] {
    rows = estimate_rows(plan, many_row_bytes, team.monitor());
    rows.bytes *= shards_share(job);
    job.announce_rows(rows);
  });
  if (job.options.dry_run) {
    team.on_first(
        [&] { std::get<Forecast>(outcome = forecast(job, plan)).row_bytes = rows.bytes; });
    return outcome;
  }

  std::optional<Workspace> workspace;
  team.on_first([&] {
    workspace.emplace(job, plan.fingerprint, run_files(outline(plan)), [&](Checkpoint& stored) {
      migrations::adopt(stored, plan.fingerprint, job.restoration);
    });
    if (workspace->checkpoint.run.samples) {
      continue_from(job, plan, workspace->checkpoint, workspace->name());
    } else {
      job.require_open(workspace->name());
      job.warn_if_planned_long(plan.effort.seconds * shards_share(job), plan.largest);
    }
    workspace->begin();
  });
  if (!team.first() && job.options.on_saving) job.options.on_saving({});

  SavedRun helper_progress;
  Saver no_saver([] {}, std::nullopt);
  Work work{job, plan, workspace ? workspace->checkpoint.run : helper_progress, job.stages()};
  settle_best_orders(job, team, plan, work.progress, work.stages);
  const Range range = range_of(job, plan);
  team.on_first([&] { take_up_rows(work, workspace->partial(), workspace->stores()); });
  sample_range(work, range, team, workspace ? workspace->saver : no_saver);

  team.on_first([&] {
    std::string checkpoint = workspace->seal();
    if (job.options.shard) {
      outcome = workspace->finish_shard(counted(range.end - range.first, "trajectory"));
      return;
    }
    Result result =
        conclude(work, workspace->partial(), [&] { return workspace->total_seconds(); });
    result.checkpoint = std::move(checkpoint);
    workspace->finish(result, work.tables);
    outcome = std::move(result);
  });
  return outcome;
}

}  // namespace transnn::program
