#include "jobs/stages.hpp"

#include <tbb/task_arena.h>

#include "jobs/workspace.hpp"
#include "results/names.hpp"
#include "results/run_summary.hpp"
#include "results/run_tables.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

// The monitor of one round, as a part of the whole.
Monitor round_monitor(const Monitor& whole, Range all, Range round) {
  const auto size = static_cast<double>(all.end - all.first);
  const double before = static_cast<double>(round.first - all.first) / size;
  const double share = static_cast<double>(round.end - round.first) / size;
  return {[=](double fraction) { whole.report(before + share * fraction); }, whole.cancelled};
}

// The ranks share each round of trajectories, and the first gathers their counts after it. So a
// checkpoint is one range, whatever the number of ranks, and a stop costs at most one round.
void extend_in_rounds(const Sampler& sampler, Samples& samples, std::uint64_t end,
                      const Ranks& ranks, const Monitor& monitor, const Saver& saver,
                      const std::function<void()>& on_growth) {
  const auto size = static_cast<std::uint64_t>(ranks.size);
  const Range all{samples.end, end};
  const double threads = tbb::this_task_arena::max_concurrency();
  for (double blocks_each = threads;;) {
    const auto blocks = static_cast<std::uint64_t>(blocks_each) * size;
    const std::uint64_t reach = (samples.end / block_trajectories + blocks) * block_trajectories;
    const Json bounds =
        unpack_json(broadcast(ranks, pack_json({samples.end, std::min(end, reach)})));
    const Range round{bounds[0], bounds[1]};
    if (round.first == end) return;
    const Range own = part_of(round, static_cast<std::uint64_t>(ranks.rank), size);
    const Stopwatch drawing;
    together(ranks, [&] {
      if (!ranks.first()) samples = sampler.start(own.first);
      sampler.extend(samples, own.end, round_monitor(monitor, all, round));
    });
    const double drawn_seconds = drawing.seconds();
    reduce(
        ranks, [&] { return packed(samples); },
        [&](const std::string& bytes) { merge(samples, unpacked<Samples>(bytes)); });
    const double wanted = std::max(saver.interval(), 50 * (drawing.seconds() - drawn_seconds));
    blocks_each = std::clamp(blocks_each * std::min(wanted / drawn_seconds, 16.0), threads, 1e9);
    on_first_rank(ranks, on_growth);
  }
}

void solve_and_sample(Work& work, Range range, const Ranks& ranks, Saver& saver) {
  RunProgress& progress = work.progress;
  on_first_rank(ranks, [&] {
    solve_policies(work.experiment, progress.solutions, work.stages, [&] { saver.if_due(); });
  });
  if (ranks.size > 1) {
    progress.solutions = unpacked<Solutions>(broadcast(ranks, packed(progress.solutions)));
  }
  const Stopwatch clock;
  const double earlier_seconds = progress.sampling_seconds;
  std::optional<Sampler> sampler;
  together(ranks, [&] {
    work.sampled = sampler_settings(work.experiment, progress.solutions, work.job.options.simd);
    sampler.emplace(work.experiment.model, work.sampled);
    if (!progress.samples) progress.samples = sampler->start(range.first);
  });
  Samples& samples = progress.samples.value();
  const Monitor monitor = work.stages(std::string(sampling_stage));
  const auto on_growth = [&] {
    progress.sampling_seconds = earlier_seconds + clock.seconds();
    if (samples.end < range.end) saver.if_due();
  };
  if (ranks.size > 1) {
    return extend_in_rounds(*sampler, samples, range.end, ranks, monitor, saver, on_growth);
  }
  sampler->extend(samples, range.end, monitor, [&](const Samples&) { on_growth(); });
}

}  // namespace

Range part_of(Range whole, std::uint64_t index, std::uint64_t count) {
  const std::uint64_t first_block = whole.first / block_trajectories;
  const std::uint64_t blocks =
      (whole.end + block_trajectories - 1) / block_trajectories - first_block;
  const auto cut = [&](std::uint64_t part) {
    const std::uint64_t block = first_block + (blocks * part + count - 1) / count;
    return std::clamp(block * block_trajectories, whole.first, whole.end);
  };
  return {cut(index), cut(index + 1)};
}

void sample_range(Work& work, Range range, const Ranks& ranks, Saver& saver) {
  try {
    solve_and_sample(work, range, ranks, saver);
  } catch (...) {
    if (ranks.first() && stop_status() > exit_signal) saver.now();
    throw;
  }
}

Json conclude(Work& work, const std::optional<fs::path>& folder,
              const std::function<double()>& total_seconds) {
  const Experiment& experiment = work.experiment;
  const Solutions& solutions = work.progress.solutions;
  const Samples& samples = work.progress.samples.value();
  const Analysis analysis = analyse(experiment, solutions, work.sampled, samples, work.stages);
  Json summary = run_summary(experiment, solutions, samples, analysis);
  if (!folder) {
    summary["timing"]["sampling_seconds"] = work.progress.sampling_seconds;
    return summary;
  }
  make_folder(*folder);
  for (const fs::path& left : std::vector<fs::path>(fs::directory_iterator(*folder), {})) {
    if (left.filename() != checkpoint_file) fs::remove_all(left);
  }
  write_run_tables(*folder, experiment, solutions, work.sampled, analysis, summary, work.stages);
  write_summary(*folder, summary, experiment.settings, work.job, work.progress.sampling_seconds,
                total_seconds());
  return summary;
}

void require_same_on_ranks(const Ranks& ranks, const Fingerprint& fingerprint) {
  Json own = fingerprint.counts;
  own.update(fingerprint.results);
  const Json first = unpack_json(broadcast(ranks, pack_json(own)));
  together(ranks, [&] {
    const std::vector<std::string> changes = differences(own, first);
    if (changes.empty()) return;
    throw InputError("the inputs are not those of rank 0: " + listed(changes, "and") +
                     "; give every machine the same files");
  });
}

}  // namespace transnn::program
