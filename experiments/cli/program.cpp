#include "cli/program.hpp"

#include <fmt/format.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <csignal>

#include "cli/commands.hpp"
#include "results/folder.hpp"
#include "results/names.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

std::string resume_command(const std::string& program, const Arguments& arguments,
                           const Ranks& ranks, const fs::path& folder) {
  std::string text = ranks.size > 1 ? fmt::format("mpirun -n {} ", ranks.size) : "";
  text += shell_word(program);
  if (arguments.command->name == "merge") {
    text += " merge";
    for (const std::string& operand : arguments.operands) text += " " + shell_word(operand);
    return text + arguments.experiment_words + " --overwrite --out " + shell_word(folder.string());
  }
  // The checkpoint holds the settings, so the experiment file may change in the meantime.
  return fmt::format("{} {}{} --resume --out {}", text, arguments.command->name,
                     arguments.job_words, shell_word(folder.string()));
}

// A key whose value the user has to choose is shown with its option.
std::string worded(const Refusal& refusal) {
  bool sets_keys = false;
  const std::string message = message_of(refusal, [&](const Setting& setting) {
    const bool is_key = setting.key.find('.') != std::string::npos;
    if (setting.key == "network.file")
      return "--network " + (setting.value.empty() ? "FILE" : setting.value);
    if (is_key && setting.value.empty())
      return fmt::format("{0} (as with --set {0}=VALUE)", setting.key);
    sets_keys = sets_keys || is_key;
    return spelled(setting);
  });
  return message + (sets_keys
                        ? "\nA key goes into the experiment file, or after --set in single quotes."
                        : "");
}

int do_command(const Arguments& arguments, const Team& team, fs::path& saved_in) {
  if (arguments.version || arguments.help) {
    team.on_first([&] {
      print(arguments.version ? "transnn " TRANSNN_VERSION "\n" : help_text(arguments.command));
    });
    return exit_done;
  }
  Console console(arguments.quiet || !team.first());
  const std::string_view command = arguments.command->name;
  if (command == "run" || command == "sweep" || command == "merge" || command == "fit") {
    return do_job(arguments, team, console, saved_in);
  }
  team.on_first([&] { do_tool(arguments, console); });
  return exit_done;
}

int status_of(const Failure& failure) {
  if (failure.kind == Failure::Kind::bad_input) return exit_bad_input;
  if (failure.is_error()) return exit_failure;
  return stop_status() != 0 ? stop_status() : exit_signal + SIGTERM;
}

}  // namespace

int run_program(const std::vector<std::string>& words, const Ranks& ranks,
                const std::function<void(int status)>& abort) {
  const Team team(ranks, {});
  Arguments arguments;
  fs::path saved_in;
  const auto report = [&](bool aloud) {
    const Failure failure = failure_of(std::current_exception());
    std::string message = (failure.is_error() ? "error: " : "") + worded(failure.refusal);
    if (!saved_in.empty() && is_present(saved_in / partial_folder / checkpoint_file)) {
      message += "\nTo continue from the last checkpoint:\n  " +
                 resume_command(words.front(), arguments, ranks, saved_in);
    }
    if (aloud) complain(message);
    return status_of(failure);
  };
  try {
    team.together([&] { arguments = parse_arguments({words.begin() + 1, words.end()}); });
    const int threads = arguments.threads.value_or(default_threads());
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                    static_cast<std::size_t>(threads));
    return tbb::task_arena(threads).execute([&] { return do_command(arguments, team, saved_in); });
  } catch (const SharedFailure&) {
    return report(ranks.first());
  } catch (...) {
    const int status = report(true);
    // The other ranks know nothing of this one, and would wait for ever.
    if (ranks.size > 1) abort(status);
    return status;
  }
}

}  // namespace transnn::program
