#include "jobs/work.hpp"

#include <tbb/task_arena.h>

#include <algorithm>

#include "analysis/analysis.hpp"
#include "analysis/records.hpp"
#include "analysis/sightings.hpp"
#include "analysis/wording.hpp"
#include "jobs/thinning.hpp"
#include "plan/estimate.hpp"
#include "plan/prepare.hpp"
#include "results/folder.hpp"
#include "results/save.hpp"
#include "settings/settings.hpp"
#include "support/refusals.hpp"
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

Range first_ranks_range(const Team& team, Range own) {
  ByteWriter out;
  out.whole(own.first);
  out.whole(own.end);
  const std::string bytes = team.broadcast(out.bytes);
  ByteReader in{bytes};
  return {in.whole(), in.whole()};
}

// The ranks share each round of trajectories, and the first gathers their counts after it. So a
// checkpoint is one range, whatever the number of ranks, and a stop costs at most one round.
void extend_in_rounds(const Sampler& sampler, Samples& samples, std::uint64_t end, const Team& team,
                      const Monitor& monitor, const Saver& saver,
                      const std::function<std::size_t()>& on_growth) {
  const auto size = static_cast<std::uint64_t>(team.ranks().size);
  const Range all = first_ranks_range(team, {samples.end, end});
  const double threads = tbb::this_task_arena::max_concurrency();
  for (double blocks_each = threads;;) {
    const auto blocks = static_cast<std::uint64_t>(blocks_each) * size;
    const std::uint64_t reach = (samples.end / block_trajectories + blocks) * block_trajectories;
    const Range round = first_ranks_range(team, {samples.end, std::min(end, reach)});
    if (round.first >= round.end) return;
    const Range own = part_of(round, static_cast<std::uint64_t>(team.ranks().rank), size);
    const Stopwatch drawing;
    team.together([&] {
      if (!team.first()) samples = sampler.start(own.first);
      sampler.extend(samples, own.end, round_monitor(monitor, all, round));
    });
    const double drawn_seconds = drawing.seconds();
    team.reduce([&] { return packed(samples); },
                [&](const std::string& bytes) { merge(samples, unpacked<Samples>(bytes)); });
    const double wanted = std::max(saver.interval(), 50 * (drawing.seconds() - drawn_seconds));
    // The first rank holds all the rows of a round at once.
    constexpr double most_row_cells = 1 << 24;
    double fitting = 1e9;
    team.on_first(
        [&] { fitting = blocks_each * most_row_cells / (1 + static_cast<double>(on_growth())); });
    blocks_each = std::clamp(blocks_each * std::min(wanted / drawn_seconds, 16.0), threads, 1e9);
    blocks_each = std::clamp(fitting, 1.0, blocks_each);
  }
}

void solve_and_sample(Work& work, Range range, const Team& team, Saver& saver) {
  SavedRun& progress = work.progress;
  team.on_first(
      [&] { solve_policies(work.plan, progress.solutions, work.stages, [&] { saver.if_due(); }); });
  const bool alone = team.ranks().size == 1;
  if (!alone) progress.solutions = unpacked<Solutions>(team.broadcast(packed(progress.solutions)));
  const Stopwatch clock;
  const double saved_seconds = progress.sampling_seconds;
  std::optional<Sampler> sampler;
  team.together([&] {
    const Monitor polled = team.monitor();
    work.sampled = sampler_settings(work.plan, progress.solutions, work.job.options.simd, polled);
    sampler.emplace(work.plan.model, with_recording(work.sampled, work.plan), polled);
    if (!progress.samples) progress.samples = sampler->start(range.first);
  });
  Samples& samples = progress.samples.value();
  Monitor monitor = work.stages(sampling_stage);
  if (work.job.experiment.sweep.empty()) {
    const Expense sampling = sampling_expense(work.plan);
    work.job.warn_if_long(sampler->effort(range.end - samples.end).seconds, sampling);
    monitor = work.job.watched(monitor, work.plan.largest);
  }
  const auto on_growth = [&] {
    const std::size_t cells = work.rows.value().drain();
    progress.sampling_seconds = saved_seconds + clock.seconds();
    if (samples.end < range.end) saver.if_due([&] { work.rows->flush(); });
    return cells;
  };
  // A job that was interrupted may have saved rows with its samples.
  if (team.first()) work.rows.value().drain();
  if (alone) return sampler->extend(samples, range.end, monitor, [&](auto&) { on_growth(); });
  extend_in_rounds(*sampler, samples, range.end, team, monitor, saver, on_growth);
}

// It gives a notice where the tables rest on few trajectories.
std::optional<std::string> require_enough_met(const Plan& plan, const Samples& samples) {
  const std::optional<Given> given = given_of(plan, samples);
  if (!given || given->effective >= enough_met) return std::nullopt;
  if (!plan.given.empty() && (given->final_size == 0 || given->trajectories > 0)) {
    if (given->trajectories == 0) throw InputError(too_few_effective(plan, *given));
    return message_of(too_few_effective(plan, *given));
  }
  const Refusal refusal{
      .place = given->trajectories == 0 ? origin_of(plan.experiment, "given.final_size").where : "",
      .key = "given.final_size",
      .problem =
          fmt::format("{} of the {} reached a final size of {}{}",
                      given->trajectories == 0 ? "none" : "only " + grouped(given->trajectories),
                      counted(plan.trajectories, "trajectory"), grouped(given->final_size),
                      given->trajectories == 0 ? "" : ", which is too few to rely on"),
      .remedies = {{{{"sampling.trajectories"}}, "", "raise"},
                   {{{"given.final_size"}}, "", "lower"},
                   {{{"model.steps"}}, "if the epidemics are cut short", "raise"}}};
  if (given->trajectories == 0) throw InputError(refusal);
  return message_of(refusal);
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

void refuse_fewer(const fs::path& folder, std::uint64_t saved, std::uint64_t wanted) {
  refuse_with({{{{"sampling.trajectories", std::to_string(saved)}}, "or more"}, another_out()},
              "cannot continue in {}: there are already {}, more than the {} asked for",
              folder.string(), counted(saved, "trajectory"), grouped(wanted));
}

void fit_saved_counts(Plan& plan, Checkpoint& saved, const fs::path& folder) {
  if (!saved.run.samples) return;
  const Samples& samples = *saved.run.samples;
  keep_saved_trajectories(plan, samples.end);
  if (samples.end > plan.trajectories) refuse_fewer(folder, samples.end, plan.trajectories);
  thin_saved_rows(plan, saved, folder);
}

void take_up_rows(Work& work, const fs::path& folder, std::span<const fs::path> stores) {
  const std::optional<std::string> lost =
      work.rows.emplace(work.plan, folder, work.progress).take_up(stores);
  if (!lost) return;
  if (work.job.merges() && work.job.experiment.sweep.empty()) {
    refuse_with({resuming("on each shard first, to write it again")},
                "a shard's {} is missing or has been changed", *lost);
  }
  work.job.notice(*lost + " is missing or has been changed, so the trajectories are drawn again");
  work.progress.samples.reset();
  work.progress.sampling_seconds = 0;
}

void sample_range(Work& work, Range range, const Team& team, Saver& saver) {
  try {
    solve_and_sample(work, range, team, saver);
  } catch (...) {
    if (team.first() && team.state() == Team::State::interrupted) saver.now();
    throw;
  }
}

Result conclude(Work& work, const fs::path& folder, const std::function<double()>& total_seconds) {
  SavedRun& progress = work.progress;
  Samples& samples = progress.samples.value();
  std::vector<DrawRange> draws = samples.draws;
  const std::vector<std::string> missing = missing_counters(samples, work.plan.model);
  const std::optional<std::string> too_few = require_enough_met(work.plan, samples);
  Result result =
      analyse(work.plan, progress.solutions, work.sampled, std::move(samples), work.stages);
  result.draws = std::move(draws);
  if (!missing.empty()) {
    const bool lacks_peak = std::ranges::count(missing, counters::peak_heights.name) > 0;
    result.notices.push_back(
        fmt::format("the saved trajectories lack some newer counts, so the figures that need "
                    "them{} are left out",
                    lacks_peak ? ", such as the peak," : ""));
    if (!work.job.told_of_counters.exchange(true)) work.job.notice(result.notices.back());
  }
  if (too_few) result.notices.push_back(*too_few);
  if (too_few && work.job.experiment.sweep.empty()) work.job.notice(*too_few);
  FileList kept = work.rows ? work.rows->files() : FileList();
  kept.emplace_back(checkpoint_file);
  if (work.rows) work.rows->hand_over(result);
  work.job.describe(result, result, work.plan.experiment, work.plan.fingerprint);
  if (!folder.empty()) {
    clear_working_folder(folder, kept);
    work.tables = write_tables(folder, result, work.stages);
  }
  result.timing = {progress.sampling_seconds, total_seconds(),
                   result.node_steps / progress.sampling_seconds};
  return result;
}

}  // namespace transnn::program
