#include <tbb/task_arena.h>

#include "console/summary_text.hpp"
#include "jobs/stages.hpp"
#include "jobs/workspace.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

void require_continuable(const Job& job, const Workspace& workspace, Range range) {
  const std::optional<Samples>& saved = workspace.checkpoint.run.samples;
  if (!saved) return;
  const std::string folder = workspace.folder.path();
  if (job.options.shard && (saved->first != range.first || saved->end > range.end)) {
    throw InputError(fmt::format(
        "cannot resume {}: another number of trajectories moves this shard's range. Finish and "
        "merge the shards as they were, then extend the merged folder with --resume",
        folder));
  }
  if (saved->end > range.end) {
    throw InputError(
        fmt::format("cannot continue in {}: there are already {}, more than the {} asked for. Ask "
                    "for at least as many, "
                    "or start anew with another --out",
                    folder, counted(saved->end, "trajectory"), grouped(range.end)));
  }
  if (job.merged) return;
  job.console.notice(fmt::format("continuing from {} of {}", grouped(saved->end - saved->first),
                                 counted(range.end - range.first, "trajectory")));
}

}  // namespace

int run_single(Job& job) {
  const Ranks& ranks = job.ranks;
  Experiment experiment;
  on_first_rank(ranks, [&] { require_usable_out(job); });
  together(ranks, [&] {
    const Monitor monitor = job.console.stage("loading the network");
    experiment = prepare_experiment(job.settings, load_source(job.settings, job.memory, monitor),
                                    job.memory);
  });
  require_same_on_ranks(ranks, experiment.fingerprint);
  for (const std::string& notice : experiment.notices) job.console.notice(notice);
  const Shard shard = job.options.shard.value_or(Shard{});
  const Range range = part_of({0, experiment.trajectories}, shard.index - 1, shard.count);
  if (job.options.dry_run) {
    const double share = 1 / static_cast<double>(shard.count);
    on_first_rank(ranks, [&] {
      job.console.result(planned_run_text(experiment) +
                         effort_text({experiment.effort.seconds * share, experiment.effort.bytes},
                                     ranks.size * tbb::this_task_arena::max_concurrency()));
    });
    return exit_done;
  }

  std::optional<Workspace> workspace;
  on_first_rank(ranks, [&] {
    workspace.emplace(job, experiment.fingerprint);
    require_continuable(job, *workspace, range);
    workspace->begin();
  });
  defer_signals();
  RunProgress helper_progress;
  Saver no_saver([] {}, std::nullopt);
  Work work{job, experiment, workspace ? workspace->checkpoint.run : helper_progress,
            job.console.stages()};
  sample_range(work, range, ranks, workspace ? workspace->saver : no_saver);

  int status = exit_done;
  on_first_rank(ranks, [&] {
    workspace->saver.now();
    if (job.options.shard) {
      return workspace->finish_shard(counted(range.end - range.first, "trajectory"));
    }
    const Json summary =
        conclude(work, workspace->folder.partial(), [&] { return workspace->total_seconds(); });
    work.progress = {};
    status = workspace->finish(summary);
  });
  return status;
}

}  // namespace transnn::program
