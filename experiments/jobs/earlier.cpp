#include "jobs/earlier.hpp"

#include <algorithm>

#include "results/folder.hpp"
#include "settings/settings.hpp"
#include "support/words.hpp"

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
std::vector<fs::path> earlier_folders(const Job& job) {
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
  const std::vector<fs::path> earlier = earlier_folders(job);
  if (job.options.resume && !earlier.empty()) {
    const auto own = std::find_if(earlier.begin(), earlier.end(), [&](const fs::path& folder) {
      const std::optional<Checkpoint> found = header_in(folder);
      return found && differences(fingerprint.counts, found->header.fingerprint.counts).empty();
    });
    return own != earlier.end() ? *own : earlier.front();
  }
  make_folder("results");
  // Making the folder claims the name, should two jobs start at once.
  for (std::size_t number = earlier.size() + 1;; ++number) {
    fs::path folder = numbered_folder(job, number);
    if (!is_present(folder) && fs::create_directory(folder)) return folder;
  }
}

// The keys that this release, or its presets, may set otherwise than the one that began the job.
Experiment with_defaults_of(Experiment experiment, const Experiment& earlier) {
  for (const char* name : {"control.policies"}) {
    const Key& key = find_key(name);
    const bool chosen =
        mentions(experiment, key) && !origin_of(experiment, name).where.starts_with("preset ");
    if (chosen || !has_value(earlier, key) || !in_scope(experiment, key.scope)) continue;
    if (key.table() == "control" && !has_value(experiment, key)) continue;
    key.set(experiment, key.get(earlier));
  }
  return experiment;
}

bool samples_alike(const Experiment& now, const Experiment& before) {
  return std::all_of(keys().begin(), keys().end(), [&](const Key& key) {
    const bool may_differ = key.table() == "output" || key.table() == "validate" ||
                            key.group == "size" || key.name == "sampling.confidence";
    // Release 1.0's experiment.toml fills in these, and its checkpoint does not.
    const bool follows_from_network =
        (key.table() == "network" && key.group.empty()) || key.name == "model.steps";
    return may_differ || values_of(now, key) == values_of(before, key) ||
           (follows_from_network && !mentions(before, key));
  });
}

}  // namespace

void require_usable(const Job& job, const fs::path& folder) {
  require_writable(folder);
  if (job.options.overwrite || !holds_job(folder)) return;
  if (!job.options.resume) {
    throw InputError(
        fmt::format("{} already holds {}; add {}--overwrite to replace that, or give another --out",
                    folder.string(), is_present(folder / summary_file) ? "results" : "a job's work",
                    job.merged ? "" : "--resume to continue, "));
  }
  if (latest_checkpoint(folder)) return;
  throw InputError(fmt::format("{} has no {} to continue from; use --overwrite or another --out",
                               folder.string(), checkpoint_file));
}

void require_usable_out(const Job& job) {
  if (job.options.out && !job.options.dry_run) require_usable(job, *job.options.out);
}

std::optional<fs::path> chosen_folder(const Job& job, const Fingerprint& fingerprint) {
  if (job.options.out || !job.options.automatic_out) return job.options.out;
  return automatic_folder(job, fingerprint);
}

void inherit_from_earlier_job(Job& job) {
  for (const fs::path& folder : earlier_folders(job)) {
    const std::optional<Checkpoint> found = header_in(folder);
    if (!found) continue;
    Experiment inherited = with_defaults_of(job.experiment, found->header.experiment);
    const bool must_continue = job.options.out && !job.options.overwrite;
    if (!must_continue && !samples_alike(inherited, found->header.experiment)) continue;
    job.experiment = std::move(inherited);
    return;
  }
}

void require_same_job(const Job& job, const Fingerprint& fingerprint, const fs::path& folder,
                      const CheckpointHeader& earlier) {
  const auto kind = [](const Experiment& one) { return one.sweep.empty() ? "run" : "sweep"; };
  const auto part = [](const std::optional<Shard>& shard) {
    return shard ? "shard " + shard_text(*shard) : "the whole job";
  };
  std::vector<std::string> changes = differences(fingerprint.counts, earlier.fingerprint.counts);
  if (job.experiment.sweep.empty() != earlier.experiment.sweep.empty()) {
    changes = {
        fmt::format("this is a {}, not a {}", kind(job.experiment), kind(earlier.experiment))};
  }
  if (job.options.shard != earlier.shard) {
    changes.push_back(
        fmt::format("this is {}, not {}", part(job.options.shard), part(earlier.shard)));
  }
  if (changes.empty()) return;
  const bool replacing =
      is_present(folder / partial_folder) && is_present(folder / checkpoint_file);
  throw InputError(fmt::format(
      "cannot resume {}, which holds another job: {}. Restore that, or start anew with --overwrite "
      "or another --out{}",
      folder.string(), listed(changes, "and"),
      replacing ? fmt::format(". To give up the unfinished job and keep the results before it, "
                              "remove {}",
                              (folder / partial_folder).string())
                : ""));
}

}  // namespace transnn::program
