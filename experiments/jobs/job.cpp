#include "jobs/job.hpp"

#include <tbb/task_arena.h>

#include <algorithm>

#include "analysis/analysis.hpp"
#include "migrations/jobs.hpp"
#include "plan/estimate.hpp"
#include "settings/functions.hpp"
#include "settings/settings.hpp"
#include "support/convert.hpp"
#include "support/refusals.hpp"
#include "support/words.hpp"

namespace transnn::program {

int Job::threads() const { return options.ranks.size * tbb::this_task_arena::max_concurrency(); }

void Job::notice(std::string_view text) const {
  if (options.on_notice && team.first()) options.on_notice(text);
}

Monitor Job::stage(const std::string& name) const {
  Monitor own = team.monitor();
  if (options.on_stage) options.on_stage(name);
  if (options.on_stage || name == sampling_stage || name == sweeping_stage) {
    own.progress = monitor.progress;
  }
  return own;
}

Stages Job::stages() const {
  return [this](const std::string& name) { return stage(name); };
}

void Job::warn_if_long(double seconds, const Expense& largest) const {
  const std::optional<std::string> warning = long_job_notice(seconds, threads(), largest);
  if (warning && !warned.exchange(true)) notice(*warning);
}

void Job::warn_if_planned_long(double seconds, const Expense& largest) const {
  if (largest.what != sampling_stage && !merges()) warn_if_long(seconds, largest);
}

void Job::announce_rows(const RowBytes& rows) const {
  const std::vector<Remedy> remedies = {{{{"output.events"}}, "", "lower"},
                                        {{{"output.per_trajectory"}}, "", "lower"}};
  const bool in_memory = !options.out && !options.automatic_out;
  if (rows.bytes > many_row_bytes) {
    notice(message_of({.problem = fmt::format("the rows of single trajectories {} {}{}",
                                              rows.is_most ? "may take up to" : "will take about",
                                              bytes_text(rows.bytes),
                                              rows.is_most ? ", if every epidemic is large" : ""),
                       .remedies = remedies}));
  }
  if (rows.is_most || options.dry_run || options.resume) return;
  if (in_memory) {
    return require_memory(
        memory, rows.bytes, "holding the rows of single trajectories",
        {{{{"out"}}, "to write them to disk as they come", "give"}, remedies[0], remedies[1]});
  }
  fs::path place = fs::absolute(options.out.value_or("."));
  while (!is_present(place)) place = place.parent_path();
  std::error_code unknown;
  const auto room = static_cast<double>(fs::space(place, unknown).available);
  if (unknown || room == 0 || rows.bytes <= room) return;
  refuse_with({remedies[0], remedies[1], another_out()},
              "the rows of single trajectories would take about {}, and {} has {} free",
              bytes_text(rows.bytes), place.string(), bytes_text(room));
}

Monitor Job::watched(Monitor stage, const Expense& largest) const {
  constexpr double settling_seconds = 3;
  stage.progress = [this, largest, since = Stopwatch(), shown = stage.progress](double fraction) {
    if (shown) shown(fraction);
    if (fraction <= 0 || warned || since.seconds() < settling_seconds) return;
    warn_if_long(since.seconds() / fraction * threads(), largest);
  };
  return stage;
}

void Job::settle_inputs(const Fingerprint& fingerprint, std::vector<std::string>& notices) const {
  const Value::Entries own = fingerprint.both();
  const Value first = unpack_value(team.broadcast(pack_value(own)));
  team.together([&] {
    const std::vector<std::string> changes = differences(own, expect<Value::Entries>(first));
    if (changes.empty()) return;
    refuse_with({advice("give every machine the same files")},
                "the inputs are not those of rank 0: {}", listed(changes, "and"));
  });
  std::vector<std::string> changed = changed_inputs(experiment, inputs);
  if (changed.empty() && !restoration) {
    changed = migrations::inputs_changed_since_stored(experiment, fingerprint);
  }
  for (const std::string& key : changed) notices.push_back(change_notice(experiment, key));
  for (const std::string& text : notices) {
    // Without a folder, nobody is about to repeat or resume the job.
    if (text != function_notice || options.out || options.automatic_out) notice(text);
  }
}

void Job::require_open(const fs::path& folder) const {
  if (!restoration || restoration->closed.empty()) return;
  refuse_with({advice("keep it as it is"), advice("run the experiment anew in another folder")},
              "no more trajectories can be drawn for the job in {}, since {}", folder.string(),
              restoration->closed);
}

void Job::describe(Summary& summary, Provenance& provenance, Experiment resolved,
                   const Fingerprint& fingerprint) const {
  program::describe(summary, resolved, fingerprint);
  summary.threads = tbb::this_task_arena::max_concurrency();
  summary.ranks = options.ranks.size;
  summary.simd = options.simd;
  summary.draws_version = 0;
  for (const DrawRange& range : summary.draws) {
    summary.draws_version = std::max(summary.draws_version, range.version);
  }
  resolved.stored_inputs = input_stamps(resolved, inputs);
  provenance.experiment = std::move(resolved);
}

void refuse_swept(const Experiment& experiment, const Axis& axis) {
  origin_of(experiment, axis.key)
      .refuse(axis.key, axis.key + " is swept", {{{{axis.key, ""}}, "to one value"}});
}

std::string simd_target(const std::string& name) {
  std::vector<std::string> targets = simd_targets();
  if (name == "best") return targets.front();
  if (name == "baseline") return targets.back();
  if (std::find(targets.begin(), targets.end(), name) != targets.end()) return name;
  targets.insert(targets.begin(), {"best", "baseline"});
  refuse_with({{{{"simd", ""}}, "to " + listed(targets, "or")}},
              "this machine has no SIMD target {}", name);
}

}  // namespace transnn::program
