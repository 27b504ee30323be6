#include "jobs/job.hpp"

#include <tbb/task_arena.h>

#include <algorithm>

#include "analysis/analysis.hpp"
#include "plan/estimate.hpp"
#include "support/convert.hpp"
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
  if (largest.what != sampling_stage && !merged) warn_if_long(seconds, largest);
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
    throw InputError("the inputs are not those of rank 0: " + listed(changes, "and") +
                     "; give every machine the same files");
  });
  std::vector<std::string> changed = changed_inputs(experiment, inputs);
  if (!experiment.stored_in.empty() && experiment.stored_inputs.empty() && !inputs.empty()) {
    if (auto stored = readable_checkpoint(experiment.stored_in / checkpoint_file, Part::header)) {
      changed = changed_inputs(experiment, fingerprint, stored->header.fingerprint);
    }
  }
  for (const std::string& key : changed) notices.push_back(change_notice(experiment, key));
  for (const std::string& text : notices) notice(text);
}

void Job::describe(Summary& summary, Provenance& provenance, Experiment resolved,
                   const Fingerprint& fingerprint) const {
  program::describe(summary, resolved, fingerprint);
  summary.threads = tbb::this_task_arena::max_concurrency();
  summary.ranks = options.ranks.size;
  summary.simd = options.simd;
  resolved.stored_inputs = input_stamps(resolved, inputs);
  provenance.experiment = std::move(resolved);
}

std::string simd_target(const std::string& name) {
  std::vector<std::string> targets = simd_targets();
  if (name == "best") return targets.front();
  if (name == "baseline") return targets.back();
  if (std::find(targets.begin(), targets.end(), name) != targets.end()) return name;
  targets.insert(targets.begin(), {"best", "baseline"});
  throw InputError(
      fmt::format("--simd is {}; on this machine use {}", name, listed(targets, "or")));
}

}  // namespace transnn::program
