#include "jobs/workspace.hpp"

#include <tbb/task_arena.h>

#include "console/summary_text.hpp"
#include "report/report.hpp"
#include "results/names.hpp"
#include "settings/written.hpp"
#include "support/words.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

bool belongs_to(const fs::path& folder, const Fingerprint& fingerprint) {
  const std::optional<fs::path> path = latest_checkpoint(folder);
  try {
    return path && differences(fingerprint.counts, read_checkpoint(*path).header.fingerprint.counts)
                       .empty();
  } catch (const InputError&) {
    return false;
  }
}

// results/<name>, or the next free name. --resume takes the newest folder of this very job, or
// else the newest of that name, where it will be told what differs.
fs::path default_folder(const Job& job, const Fingerprint& fingerprint) {
  std::string name = job.settings.name;
  if (const auto& shard = job.options.shard) {
    name += fmt::format("-shard-{}-of-{}", shard->index, shard->count);
  }
  const auto numbered = [&](std::size_t number) {
    return fs::path("results") / (number == 1 ? name : fmt::format("{}-{}", name, number));
  };
  if (job.options.overwrite) return numbered(1);
  std::size_t free = 1;
  while (fs::exists(numbered(free))) ++free;
  if (job.options.resume && free > 1) {
    for (std::size_t number = free - 1; number > 0; --number) {
      if (belongs_to(numbered(number), fingerprint)) return numbered(number);
    }
    return numbered(free - 1);
  }
  make_folder("results");
  // Making the folder claims the name, should two jobs start at once.
  while (fs::exists(numbered(free)) || !fs::create_directory(numbered(free))) ++free;
  return numbered(free);
}

void require_usable(const Job& job, const fs::path& folder) {
  require_only_own_files(folder, input_files(job.settings));
  if (!holds_job(folder)) return;
  require_known_format(folder);
  if (job.options.overwrite) return;
  if (!job.options.resume) {
    throw InputError(
        fmt::format("{} already holds {}; add {}--overwrite to replace that, or give another --out",
                    folder.string(), fs::exists(folder / summary_file) ? "results" : "a job's work",
                    job.merged ? "" : "--resume to continue, "));
  }
  if (!latest_checkpoint(folder)) {
    throw InputError(fmt::format("{} has no {} to continue from; use --overwrite or another --out",
                                 folder.string(), checkpoint_file));
  }
}

fs::path chosen_folder(const Job& job, const Fingerprint& fingerprint) {
  if (job.merged) {
    const auto changes = differences(fingerprint.counts, job.merged->header.fingerprint.counts);
    if (!changes.empty()) {
      throw InputError(fmt::format("the inputs are no longer those of the shards: {}; restore them",
                                   listed(changes, "and")));
    }
  }
  return job.options.out ? *job.options.out : default_folder(job, fingerprint);
}

void require_same_job(const Job& job, const Fingerprint& fingerprint, const fs::path& folder,
                      const CheckpointHeader& earlier) {
  const auto kind = [](const Settings& settings) {
    return settings.sweep.empty() ? "run" : "sweep";
  };
  const auto part = [](const std::optional<Shard>& shard) {
    return shard ? "shard " + shard_text(*shard) : "the whole job";
  };
  std::vector<std::string> changes = differences(fingerprint.counts, earlier.fingerprint.counts);
  if (job.settings.sweep.empty() != earlier.settings.sweep.empty()) {
    changes = {fmt::format("this is a {}, not a {}", kind(job.settings), kind(earlier.settings))};
  }
  if (job.options.shard != earlier.shard) {
    changes.push_back(
        fmt::format("this is {}, not {}", part(job.options.shard), part(earlier.shard)));
  }
  if (changes.empty()) return;
  const bool replacing =
      fs::exists(folder / partial_folder) && fs::exists(folder / checkpoint_file);
  throw InputError(fmt::format(
      "cannot resume {}, which holds another job: {}. Restore that, or start anew with --overwrite "
      "or another --out{}",
      folder.string(), listed(changes, "and"),
      replacing ? fmt::format(". To give up the unfinished job and keep the results before it, "
                              "remove {}",
                              (folder / partial_folder).string())
                : ""));
}

}  // namespace

void require_usable_out(const Job& job) {
  if (job.options.out && !job.options.dry_run) require_usable(job, *job.options.out);
}

Workspace::Workspace(Job& job, const Fingerprint& fingerprint)
    : folder(chosen_folder(job, fingerprint)),
      saver(
          [this] {
            checkpoint.header.total_seconds = total_seconds();
            write_checkpoint(folder.partial() / checkpoint_file, checkpoint);
          },
          job.options.checkpoint_seconds),
      job_(job) {
  require_usable(job, folder.path());
  const std::optional<fs::path> earlier = latest_checkpoint(folder.path());
  if (job.options.resume && earlier) {
    checkpoint = read_checkpoint(*earlier);
    require_same_job(job, fingerprint, folder.path(), checkpoint.header);
  } else {
    if (job.options.resume) {
      job.console.notice(folder.path().string() + " has nothing to resume, so the job starts anew");
    }
    if (job.merged) checkpoint = std::move(*job.merged);
  }
  if (!job.options.resume || !fs::exists(folder.partial() / checkpoint_file)) {
    // The checkpoint goes first, so that a crash cannot leave it without its points.
    fs::remove(folder.partial() / checkpoint_file);
    fs::remove_all(folder.partial());
  }
  if (checkpoint.header.draws != draws_version) {
    job.console.notice(fmt::format(
        "the saved trajectories are from transnn {}, which drew differently; they follow the same "
        "law and are kept, but a new run would give other counts",
        checkpoint.header.version));
  }
  earlier_seconds_ = checkpoint.header.total_seconds;
  checkpoint.header = {job.settings, fingerprint, job.options.shard};
}

void Workspace::begin() {
  defer_signals();
  saver.now();
  job_.unfinished = folder.path();
}

int Workspace::finish(const Json& summary) {
  write_report(folder.partial());
  folder.commit();
  job_.unfinished.reset();
  job_.console.summary(summary_text(summary, folder.path()));
  if (summary["failed"] == false) return exit_done;
  complain("a check that must hold was violated; see " + (folder.path() / report_file).string());
  return exit_violated;
}

void Workspace::finish_shard(const std::string& work) {
  folder.commit();
  job_.unfinished.reset();
  job_.console.summary(terminal_safe(
      fmt::format(
          "Shard {} is done: {}, in {}\nWhen all are done: transnn merge DIR... --out DIR\n",
          shard_text(job_.options.shard.value()), work, folder.path().string()),
      true));
}

void write_summary(const fs::path& folder, Json& summary, const Settings& settings, const Job& job,
                   double sampling_seconds, double total_seconds) {
  // A sweep's points are sampled side by side, so only the whole time gives its speed.
  const double seconds = settings.sweep.empty() ? sampling_seconds : total_seconds;
  summary.update({{"threads", tbb::this_task_arena::max_concurrency()},
                  {"ranks", job.ranks.size},
                  {"simd", job.options.simd},
                  {"timing",
                   {{"sampling_seconds", sampling_seconds},
                    {"total_seconds", total_seconds},
                    {"node_steps_per_second", summary["node_steps"].get<double>() / seconds}}}});
  write_file(folder / experiment_file, settings_toml(settings));
  write_file(folder / summary_file, json_text(summary, 2) + "\n");
}

}  // namespace transnn::program
