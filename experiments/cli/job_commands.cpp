#include <fmt/format.h>
#include <tbb/info.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/process.hpp"
#include "console/text.hpp"
#include "results/checkpoint.hpp"
#include "support/system.hpp"
#include "support/words.hpp"
#include "transnn/fit.hpp"
#include "transnn/spreaders_result.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

// A network alone is no experiment: with --resume, it says where the job's file is now.
bool names_experiment(const Arguments& arguments) {
  const auto sets = [&](std::string_view table) {
    return std::any_of(arguments.changes.begin(), arguments.changes.end(),
                       [&](const Change& change) { return change.key.find(table) != table.npos; });
  };
  return !arguments.operands.empty() || (sets("network.") && sets("initial."));
}

Experiment experiment_of(const Arguments& arguments, JobOptions& options) {
  const std::string command(arguments.command->name);
  Experiment experiment;
  if (options.resume && options.out && !names_experiment(arguments)) {
    StoredJob stored = stored_job(*options.out);
    experiment = std::move(stored.experiment);
    if (!options.shard) options.shard = stored.shard;
  } else {
    if (!arguments.operands.empty()) experiment = load_experiment(arguments.operands.front());
    experiment.command = "transnn " + command;
    for (const std::string& operand : arguments.operands) {
      experiment.command += " " + shell_word(operand);
    }
  }
  experiment.command += arguments.experiment_words;
  apply_changes(experiment, arguments.changes);
  if (command != "sweep" || !experiment.sweep.empty()) return experiment;
  throw InputError(
      "the experiment has no [sweep] table; use transnn run, or add a key to sweep, as with "
      "--set 'sweep.model.recovery=[0.1, 0.2]'");
}

// Open MPI binds each rank to one core by default where there are two ranks or fewer. A limit
// that mpirun has itself, as under taskset, is not its doing.
void notice_binding(const Arguments& arguments, const Team& team, Console& console) {
  const int allowed = tbb::info::default_concurrency();
  const int present = processors_of_binding_mpirun();
  if (allowed >= present) return;
  const bool idle_cores = !arguments.threads && allowed * team.ranks().size < present;
  if (!idle_cores && !(arguments.threads > allowed)) return;
  console.notice(
      fmt::format("mpirun has bound each rank to {} of its {} processors, which its threads must "
                  "share; give mpirun --bind-to none to use all",
                  allowed, present));
}

template <typename Whole>
int present(const Whole& result, Console& console) {
  console.summary(summary_text(result));
  if (!result.failed) return exit_done;
  complain("a check that must hold was violated; see " + (result.folder / report_file).string());
  return exit_violated;
}

int present(const FinishedShard& done, Console& console) {
  console.summary(terminal_safe(
      fmt::format(
          "Shard {} is done: {}, in {}\nWhen all are done: transnn merge DIR... --out DIR\n",
          shard_text(done.shard), done.work, done.folder.string()),
      true));
  return exit_done;
}

int present(const Forecast& forecast, Console& console) {
  console.result(forecast_text(forecast));
  return exit_done;
}

int present(const std::monostate& /*nothing*/, Console& /*console*/) { return exit_done; }

JobOptions options_of(const Arguments& arguments, Console& console) {
  JobOptions options = arguments.job;
  options.automatic_out = true;
  options.on_notice = [&console](std::string_view text) { console.notice(text); };
  options.on_stage = [&console](std::string_view name) { console.begin(name); };
  return options;
}

}  // namespace

void do_spreaders(const Arguments& arguments, Console& console) {
  JobOptions options = options_of(arguments, console);
  const auto outcome = spreaders_job(experiment_of(arguments, options), options, console.monitor());
  if (options.dry_run)
    return console.result(forecast_text(std::get<Forecast>(outcome), every_start));
  console.summary(summary_text(std::get<SpreadersResult>(outcome)));
}

int do_job(const Arguments& arguments, const Team& team, Console& console,
           std::filesystem::path& saved_in) {
  JobOptions options = options_of(arguments, console);
  options.ranks = team.ranks();
  options.on_saving = [&](const std::filesystem::path& folder) {
    defer_signals();
    saved_in = folder;
  };
  notice_binding(arguments, team, console);
  const auto presented = [&](const auto& outcome) {
    int status = exit_done;
    team.on_first([&] {
      status = std::visit([&](const auto& held) { return present(held, console); }, outcome);
    });
    return status;
  };
  if (arguments.command->name == "merge") {
    const std::vector<fs::path> folders(arguments.operands.begin(), arguments.operands.end());
    return presented(merge_shards(folders, arguments.changes, options, console.monitor()));
  }
  Experiment experiment;
  team.on_first([&] { experiment = experiment_of(arguments, options); });
  if (arguments.command->name != "fit")
    return presented(run_job(experiment, options, console.monitor()));
  const auto outcome = fit_job(experiment, options, console.monitor());
  const auto* forecast = std::get_if<Forecast>(&outcome);
  if (forecast != nullptr) console.result(fit_forecast_text(*forecast));
  return options.dry_run ? exit_done : presented(outcome);
}

}  // namespace transnn::program
