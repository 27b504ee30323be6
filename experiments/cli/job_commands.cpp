#include "cli/commands.hpp"
#include "results/folder.hpp"
#include "settings/presets.hpp"
#include "settings/written.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

// A run without an experiment file is named after its network.
std::string network_name(const Settings& settings) {
  fs::path file = settings.find<std::string>("network.file").value_or("");
  if (file.extension() == ".gz") file = file.stem();
  if (!file.empty()) return file.stem();
  return settings.find<std::string>("network.generator").value_or("run");
}

// The job in --out, when --resume comes with no experiment of its own. A network alone is none: it
// says where the job's file is now.
std::optional<CheckpointHeader> resumed_header(const Arguments& arguments) {
  const JobOptions& options = arguments.job;
  const auto sets = [&](std::string_view table) {
    return std::any_of(
        arguments.overrides.begin(), arguments.overrides.end(),
        [&](const Override& change) { return change.name.find(table) != std::string::npos; });
  };
  const bool complete = !arguments.operands.empty() || (sets("network.") && sets("initial."));
  if (!options.resume || !options.out || complete) return {};
  require_known_format(*options.out);
  if (const auto path = latest_checkpoint(*options.out)) return read_checkpoint(*path).header;
  throw InputError(options.out->string() +
                   " has no checkpoint; give the experiment too, as when the job was started");
}

void prepare_merge(const Arguments& arguments, Job& job) {
  const std::optional<fs::path>& out = arguments.job.out;
  if (!out) throw InputError("merge needs --out DIR, the folder for the joined results");
  job.shard_folders.assign(arguments.operands.begin(), arguments.operands.end());
  for (const fs::path& folder : job.shard_folders) {
    std::error_code absent;
    if (!fs::equivalent(folder, *out, absent)) continue;
    throw InputError(out->string() + " is one of the folders to join; give another --out");
  }
  job.merged = join_shards(job.shard_folders);
  job.settings = job.merged->header.settings;
}

void prepare_job(const Arguments& arguments, Job& job) {
  const std::string_view command = arguments.command->name;
  Settings& settings = job.settings;
  if (command == "merge") {
    prepare_merge(arguments, job);
  } else if (const auto header = resumed_header(arguments)) {
    settings = header->settings;
    if (!job.options.shard) job.options.shard = header->shard;
  } else {
    if (!arguments.operands.empty()) settings = load_settings(arguments.operands.front());
    settings.command = "transnn " + std::string(command);
    for (const std::string& operand : arguments.operands)
      settings.command += " " + shell_word(operand);
  }
  settings.command += arguments.experiment_words;
  apply_overrides(settings, arguments.overrides);
  require_consistent(settings);
  if (settings.name.empty()) settings.name = network_name(settings);
  if (settings.name.find_first_not_of('.') == std::string::npos) settings.name = "run";
  if (command == "sweep" && settings.sweep.empty()) {
    throw InputError(
        "the experiment has no [sweep] table; use transnn run, or add a key to sweep, as with "
        "--set 'sweep.model.recovery=[0.1, 0.2]'");
  }
}

}  // namespace

int do_job(const Arguments& arguments, Job& job) {
  on_first_rank(job.ranks, [&] { prepare_job(arguments, job); });
  if (job.ranks.size > 1) {
    // Only the first rank reads the experiment file or the checkpoint.
    const Shard shard = job.options.shard.value_or(Shard{0, 0});
    const Json sent = {settings_to_stored(job.settings), shard.index, shard.count};
    const Json first = unpack_json(broadcast(job.ranks, pack_json(sent)));
    if (!job.ranks.first()) job.settings = settings_from_stored(first[0], "the experiment");
    if (first[1] != 0) job.options.shard = Shard{first[1], first[2]};
  }
  return job.settings.sweep.empty() ? run_single(job) : run_sweep(job);
}

}  // namespace transnn::program
