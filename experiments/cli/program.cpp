#include "cli/program.hpp"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include "cli/commands.hpp"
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

// `advice` is set when there is saved work to continue.
int do_command(const std::string& program, const Arguments& arguments, const Ranks& ranks,
               std::string& advice) {
  if (arguments.version || arguments.help) {
    on_first_rank(ranks, [&] {
      print(arguments.version ? "transnn " TRANSNN_VERSION "\n" : help_text(arguments.command));
    });
    return exit_done;
  }
  Console console(arguments.quiet || !ranks.first());
  const std::string_view command = arguments.command->name;
  if (command != "run" && command != "sweep" && command != "merge") {
    on_first_rank(ranks, [&] { do_tool(arguments, console); });
    return exit_done;
  }
  Job job{ranks, console, arguments.job};
  try {
    return do_job(arguments, job);
  } catch (...) {
    if (job.unfinished) {
      advice = "\nTo continue from the last checkpoint:\n  " +
               resume_command(program, arguments, ranks, *job.unfinished);
    }
    throw;
  }
}

}  // namespace

int run_program(const std::vector<std::string>& words, const Ranks& ranks) {
  std::string advice;
  const auto report = [&](const Failure& failure) {
    complain((failure.status > exit_signal ? "" : "error: ") + failure.message + advice);
  };
  try {
    Arguments arguments;
    together(ranks, [&] { arguments = parse_arguments({words.begin() + 1, words.end()}); });
    const int threads = arguments.threads.value_or(tbb::info::default_concurrency());
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                    static_cast<std::size_t>(threads));
    return tbb::task_arena(threads).execute(
        [&] { return do_command(words.front(), arguments, ranks, advice); });
  } catch (const SharedFailure& failure) {
    if (ranks.first()) report(failure);
    return failure.status;
  } catch (...) {
    const Failure failure = failure_of(std::current_exception());
    report(failure);
    // The other ranks know nothing of this one, and would wait for ever.
    if (ranks.size > 1) ranks.abort(failure.status);
    return failure.status;
  }
}

}  // namespace transnn::program
