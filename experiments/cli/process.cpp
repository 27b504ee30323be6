#include "cli/process.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>

#include "jobs/team.hpp"
#include "support/system.hpp"

namespace transnn::program {
namespace {

// The program's only global state: a signal handler can reach nothing else.
std::atomic<int> requested_status{0};
std::atomic<bool> deferring{false};

void on_signal(int signal) {
  if (int none = 0; deferring) {
    requested_status.compare_exchange_strong(none, exit_signal + signal);
    return;
  }
  constexpr std::string_view message =
      "\ntransnn: interrupted with no work to save; the same command starts again\n";
  [[maybe_unused]] const ssize_t ignored = write(STDERR_FILENO, message.data(), message.size());
  _exit(exit_signal + signal);
}

// oneTBB lets an exception escape a worker when it cannot start a thread.
[[noreturn]] void on_terminate() {
  const std::exception_ptr exception = std::current_exception();
  const std::string cause = exception ? failure_of(exception).refusal.problem : "internal error";
  std::fprintf(stderr, "transnn: error: %s%s\n", cause.c_str(),
               cause.starts_with("pthread_create") ? "; use fewer --threads" : "");
  _exit(exit_failure);
}

}  // namespace

void prepare_process() {
  // A result file must not take the number of a closed standard stream.
  int spare = open("/dev/null", O_RDWR);
  while (spare >= 0 && spare <= STDERR_FILENO) spare = open("/dev/null", O_RDWR);
  if (spare >= 0) close(spare);

  tune_allocator();
  std::set_terminate(on_terminate);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
  // Under nohup it stays ignored.
  if (std::signal(SIGHUP, on_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);
}

void defer_signals() { deferring = true; }

int stop_status() { return requested_status.load(std::memory_order_relaxed); }

}  // namespace transnn::program
