#include "jobs/destination.hpp"

#include <algorithm>
#include <utility>

#include "migrations/jobs.hpp"
#include "results/folder.hpp"
#include "settings/functions.hpp"
#include "settings/settings.hpp"
#include "support/refusals.hpp"

namespace transnn::program {
namespace {

fs::path numbered_folder(const Job& job, std::size_t number) {
  std::string name = job.experiment.name;
  if (const auto& shard = job.options.shard) {
    name += fmt::format("-shard-{}-of-{}", shard->index, shard->count);
  }
  return fs::path("results") / (number == 1 ? name : fmt::format("{}-{}", name, number));
}

// The folders that --resume may continue, the newest first.
std::vector<fs::path> resumable_folders(const Job& job) {
  if (job.options.out) return {*job.options.out};
  std::vector<fs::path> folders;
  while (job.options.automatic_out && is_present(numbered_folder(job, folders.size() + 1))) {
    folders.insert(folders.begin(), numbered_folder(job, folders.size() + 1));
    if (job.options.overwrite) break;
  }
  return folders;
}

std::optional<Checkpoint> header_in(const fs::path& folder) {
  const std::optional<fs::path> path = latest_checkpoint(folder);
  return path ? readable_checkpoint(*path, Part::header) : std::nullopt;
}

// results/<name>, or the next free name. --resume takes the newest folder of this very job, or
// else the newest of that name, where it will be told what differs.
fs::path automatic_folder(const Job& job, const Fingerprint& fingerprint) {
  if (job.options.overwrite) return numbered_folder(job, 1);
  const std::vector<fs::path> taken = resumable_folders(job);
  if (job.options.resume && !taken.empty()) {
    const auto own = std::find_if(taken.begin(), taken.end(), [&](const fs::path& folder) {
      const std::optional<Checkpoint> found = header_in(folder);
      return found && differences(fingerprint.counts, found->header.fingerprint.counts).empty();
    });
    return own != taken.end() ? *own : taken.front();
  }
  make_folder("results");
  // Making the folder claims the name, should two jobs start at once.
  for (std::size_t number = taken.size() + 1;; ++number) {
    fs::path folder = numbered_folder(job, number);
    if (!is_present(folder) && fs::create_directory(folder)) return folder;
  }
}

// By the keys alone. A file may have moved, and a key that only one of them has may be a default.
bool may_be_same_job(const Experiment& now, const CheckpointHeader& header) {
  const Experiment& stored = header.experiment;
  return std::all_of(keys().begin(), keys().end(), [&](const Key& key) {
    const Value::List is = values_of(now, key);
    const Value::List was = values_of(stored, key);
    if (key.decides == Decides::results || is == was) return true;
    if (header.restoration && find_named(header.restoration->changes, key.name)) return true;
    if (key.names_file(is.front()) && key.names_file(was.front())) return true;
    if (key.name == "control.policies" && origin_of(now, key.name).where.starts_with("preset ")) {
      return true;
    }
    const bool has_default = key.table() == "network" || key.name == "model.steps" ||
                             key.name == "model.recovery" || key.name == "control.policies";
    return key.name == "network.end" ||
           (has_default && !(mentions(now, key) && mentions(stored, key)));
  });
}

}  // namespace

void require_usable(const Job& job, const fs::path& folder) {
  require_writable(folder);
  if (job.options.overwrite || !holds_job(folder)) return;
  std::vector<Remedy> remedies = {overwriting("to replace that"), another_out()};
  if (!job.options.resume) {
    if (job.shard_folders.empty() && job.experiment.functions.empty()) {
      remedies.insert(remedies.begin(), resuming("to continue"));
    }
    refuse_with(remedies, "{} already holds {}", folder.string(),
                is_present(folder / summary_file) ? "results" : "a job's work");
  }
  if (latest_checkpoint(folder)) return;
  refuse_with(remedies, "{} has no {} to continue from", folder.string(), checkpoint_file);
}

std::optional<fs::path> chosen_folder(const Job& job, const Fingerprint& fingerprint) {
  if (job.options.out || !job.options.automatic_out) return job.options.out;
  return automatic_folder(job, fingerprint);
}

void keep_functions_apart(Job& job) {
  if (job.experiment.functions.empty()) return;
  job.experiment.notices.emplace_back(function_notice);
  constexpr std::string_view reason =
      "the job calls a function, and nothing can tell whether saved work had the same one";
  if (job.options.shard) refuse_with({advice("run it whole")}, "cannot make a shard: {}", reason);
  if (!std::exchange(job.options.resume, false) || job.options.overwrite) return;
  for (const fs::path& folder : resumable_folders(job)) {
    if (!holds_job(folder)) continue;
    refuse_with({overwriting("to start anew"), another_out()}, "cannot resume {}: {}",
                folder.string(), reason);
  }
}

void restore_resumed_job(Job& job) {
  for (const fs::path& folder : resumable_folders(job)) {
    const std::optional<Checkpoint> found = header_in(folder);
    if (!found || job.options.shard != found->header.shard) continue;
    const bool alike = may_be_same_job(job.experiment, found->header);
    if (!alike && !job.options.out) continue;
    // Another job takes none of the stored one's defaults.
    if (!alike && job.options.overwrite && found->header.restoration) return;
    try {
      job.restoration = migrations::restore_job(job.experiment, found->header, job.team.monitor());
    } catch (const migrations::NotRepeated&) {
      if (!alike && job.options.overwrite) return;
      job.options.out = folder;
      throw;
    }
    if (job.restoration) job.options.out = folder;
    return;
  }
}

std::vector<std::string> job_differences(const Job& job, const Fingerprint& fingerprint,
                                         const CheckpointHeader& stored) {
  const auto kind = [](const Experiment& one) { return one.sweep.empty() ? "run" : "sweep"; };
  const auto part = [](const std::optional<Shard>& shard) {
    return shard ? "shard " + shard_text(*shard) : "the whole job";
  };
  std::vector<std::string> changes = differences(fingerprint.counts, stored.fingerprint.counts);
  if (job.experiment.sweep.empty() != stored.experiment.sweep.empty()) {
    changes = {
        fmt::format("this is a {}, not a {}", kind(job.experiment), kind(stored.experiment))};
  }
  if (job.options.shard != stored.shard) {
    changes.push_back(
        fmt::format("this is {}, not {}", part(job.options.shard), part(stored.shard)));
  }
  return changes;
}

}  // namespace transnn::program
