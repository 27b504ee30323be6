#include "jobs/workspace.hpp"

#include "jobs/earlier.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

void add_ranks_records(const fs::path& partial, PointRecords& records) {
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(partial / ranks_folder, absent)) {
    if (entry.path().extension() != ".bin") continue;
    Checkpoint found = read_checkpoint(entry.path());
    for (auto& [point, record] : found.points) records[point] = std::move(record);
  }
}

}  // namespace

Workspace::Workspace(Job& job, const Fingerprint& fingerprint, FileList files, const Vetting& vet)
    : saver(
          [this] {
            checkpoint.header.total_seconds = total_seconds();
            if (folder) write_checkpoint(partial() / checkpoint_file, checkpoint);
          },
          job.options.checkpoint_seconds),
      job_(job) {
  if (job.merged) {
    checkpoint = std::move(*job.merged);
    const auto changes = differences(fingerprint.counts, checkpoint.header.fingerprint.counts);
    if (!changes.empty()) {
      throw InputError(fmt::format("the inputs are no longer those of the shards: {}; restore them",
                                   listed(changes, "and")));
    }
    vet(checkpoint, job.options.out.value());
  }
  if (const std::optional<fs::path> path = chosen_folder(job, fingerprint)) {
    folder.emplace(*path, input_files(job.experiment),
                   [&job](std::string_view text) { job.notice(text); });
    require_usable(job, *path);
    files.emplace_back(report_file);
    folder->require_room_for(job.options.shard ? FileList{checkpoint_file} : files);
    if (job.options.resume) take_up(fingerprint, *path, vet);
  }
  earlier_seconds_ = checkpoint.header.total_seconds;
  checkpoint.header = {job.experiment, fingerprint, job.options.shard};
}

void Workspace::take_up(const Fingerprint& fingerprint, const fs::path& path, const Vetting& vet) {
  const std::optional<fs::path> earlier = latest_checkpoint(path);
  if (!earlier) {
    return job_.notice(path.string() + " has nothing to resume, so the job starts anew");
  }
  try {
    Checkpoint found = read_checkpoint(*earlier);
    require_same_job(job_, fingerprint, path, found.header);
    add_ranks_records(partial(), found.points);
    vet(found, path);
    checkpoint = std::move(found);
    resumed_ = true;
  } catch (const InputError&) {
    if (!job_.options.overwrite) throw;
    job_.notice(path.string() + " holds work that this job cannot continue, so it starts anew");
  }
}

void Workspace::begin() {
  if (!folder) return;
  if (!resumed_ || !is_present(partial() / checkpoint_file)) {
    // A record in the checkpoint's place marks what a crash here would leave as the program's.
    if (is_present(partial())) write_record(partial(), {}, Flush::no);
    fs::remove(partial() / checkpoint_file);
    clear_working_folder(partial(), record_file);
    fs::remove_all(partial());
  }
  network_copy_ = copy_network(job_.experiment, folder->path());
  checkpoint.header.experiment = with_network_copy(job_.experiment, network_copy_);
  if (job_.options.on_saving) job_.options.on_saving(folder->path());
  saver.now();
  fs::remove_all(partial() / ranks_folder);
}

std::string Workspace::seal() {
  saver.now();
  return folder ? "" : checkpoint_bytes(checkpoint);
}

FinishedShard Workspace::finish_shard(std::string work) {
  folder.value().commit();
  return {job_.options.shard.value(), std::move(work), folder.value().path()};
}

}  // namespace transnn::program
