#include "jobs/workspace.hpp"

#include "jobs/destination.hpp"
#include "jobs/shards.hpp"
#include "support/refusals.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

void add_ranks_records(const fs::path& partial, SavedPoints& records) {
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(partial / ranks_folder, absent)) {
    if (entry.path().extension() != ".bin") continue;
    Checkpoint found = read_checkpoint(entry.path());
    for (auto& [point, record] : found.points) records[point] = std::move(record);
  }
}

}  // namespace

Workspace::Workspace(Job& job, const Fingerprint& fingerprint, FileList files,
                     const std::function<void(Checkpoint&)>& adopt)
    : saver([this] { save(); }, job.options.checkpoint_seconds),
      job_(job),
      header_{job.experiment, fingerprint, job.options.shard} {
  if (job.merges()) {
    checkpoint = join_shards(job.shard_folders, adopt);
    const auto changes = differences(fingerprint.counts, checkpoint.header.fingerprint.counts);
    if (!changes.empty()) {
      refuse_with({advice("restore them")}, "the inputs are no longer those of the shards: {}",
                  listed(changes, "and"));
    }
  }
  if (const std::optional<fs::path> path = chosen_folder(job, fingerprint)) {
    folder.emplace(*path, input_files(job.experiment),
                   [&job](std::string_view text) { job.notice(text); });
    require_usable(job, *path);
    files.emplace_back(report_file);
    folder->require_room_for(job.options.shard ? FileList{checkpoint_file} : files);
    if (job.options.resume) resume(fingerprint, adopt);
  }
  if (!resumed_ && !job.merges()) job.restoration.reset();
  header_.restoration = job.restoration;
  saved_seconds_ = checkpoint.header.total_seconds;
}

// Only another job is replaced: whatever else is wrong, this job's own work may be in there.
void Workspace::resume(const Fingerprint& fingerprint,
                       const std::function<void(Checkpoint&)>& adopt) {
  const fs::path path = name();
  const std::optional<fs::path> latest = latest_checkpoint(path);
  if (!latest) return job_.notice(path.string() + " has nothing to resume, so the job starts anew");
  Checkpoint found = read_checkpoint(*latest);
  add_ranks_records(partial(), found.points);
  adopt(found);
  const std::vector<std::string> changes = job_differences(job_, fingerprint, found.header);
  if (changes.empty()) {
    checkpoint = std::move(found);
    resumed_ = true;
    return;
  }
  if (job_.options.overwrite)
    return job_.notice(path.string() + " holds another job, so this one starts anew");
  std::vector<Remedy> remedies = {advice("restore that"), overwriting("to start anew"),
                                  another_out()};
  if (is_present(path / partial_folder) && is_present(path / checkpoint_file)) {
    remedies.push_back(advice("remove " + (path / partial_folder).string() +
                              " to give up the unfinished job and keep the results before it"));
  }
  refuse_with(remedies, "cannot resume {}, which holds another job: {}", path.string(),
              listed(changes, "and"));
}

void Workspace::save() {
  checkpoint.header.total_seconds = total_seconds();
  if (!folder) return;
  // The folder may have moved or gone, and its old name may be another job's by now.
  const fs::path before = std::exchange(announced_, folder->is_gone() ? "" : name());
  if (announced_ != before && job_.options.on_saving) job_.options.on_saving(announced_);
  name();  // It throws if the folder is gone.
  write_checkpoint(partial() / checkpoint_file, checkpoint);
}

void Workspace::begin() {
  checkpoint.header = header_;
  if (!folder) return;
  if (!resumed_ || !is_present(partial() / checkpoint_file)) {
    // A record in the checkpoint's place marks what a crash here would leave as the program's.
    if (is_present(partial())) write_record(partial(), {}, Flush::no);
    fs::remove(partial() / checkpoint_file);
    clear_working_folder(partial(), {record_file});
    fs::remove_all(partial());
  }
  network_copy_ = copy_network(job_.experiment, *folder);
  checkpoint.header.experiment = with_network_copy(job_.experiment, network_copy_);
  saver.now();
  fs::remove_all(partial() / ranks_folder);
}

std::vector<fs::path> Workspace::stores() const {
  if (job_.merges() && !resumed_) return job_.shard_folders;
  return folder ? std::vector{partial(), folder->path()} : std::vector<fs::path>();
}

std::string Workspace::seal() {
  saver.now();
  return folder ? "" : checkpoint_bytes(checkpoint);
}

void Workspace::discard() {
  if (!folder) return;
  fs::remove_all(partial());
  if (job_.options.on_saving) job_.options.on_saving({});
}

FinishedShard Workspace::finish_shard(std::string work) {
  folder.value().commit();
  return {job_.options.shard.value(), std::move(work), name()};
}

}  // namespace transnn::program
