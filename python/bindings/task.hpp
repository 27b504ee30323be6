#pragma once

#include <nanobind/nanobind.h>
#include <tbb/global_control.h>
#include <unistd.h>

#include <atomic>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

#include "calls.hpp"
#include "transnn/monitor.hpp"

namespace transnn::python {

namespace nb = nanobind;

/// One call of the library, on a thread of its own that never touches the interpreter. Python
/// sleeps meanwhile, so the GIL, signals, warnings and progress all stay Python's business.
class Task {
 public:
  /// Makes the Python object. It is called once, with the GIL.
  using Answer = std::function<nb::object()>;
  using Work = std::function<Answer(Task&)>;

  explicit Task(Work work) : work_(std::move(work)) {}
  ~Task() { stop(); }

  // For Python, which holds the GIL.

  /// Opens the calls until the task is stopped.
  void serve(std::shared_ptr<Calls> calls);
  void start(int threads);
  /// Whether it belongs to the process from which this one was forked.
  bool is_inherited() const { return process_ != getpid(); }
  bool done() const { return done_; }
  /// Cancels the work if it is not done, and waits for all of its threads to end.
  void stop();
  /// Of a task that is done. Throws what the work threw.
  nb::object answer();
  double fraction() const { return fraction_; }
  std::string stage();
  std::vector<std::string> take_notices();

  // For the work, on any of its threads.

  Monitor monitor();
  void begin_stage(std::string_view name);
  void add_notice(std::string_view notice);

 private:
  void execute(int threads);

  pid_t process_ = getpid();
  Work work_;
  std::shared_ptr<Calls> calls_;
  Answer answer_;
  std::exception_ptr failure_;
  std::thread thread_;
  tbb::task_scheduler_handle scheduler_;
  std::atomic<bool> done_ = false;
  std::atomic<bool> cancelled_ = false;
  std::atomic<double> fraction_ = 0;
  std::mutex mutex_;  // For the next two.
  std::string stage_;
  std::vector<std::string> notices_;
};

/// A task that calls `compute(task)`, and answers with `present` of its value.
template <typename Compute, typename Present>
std::unique_ptr<Task> make_task(Compute compute, Present present) {
  return std::make_unique<Task>([compute = std::move(compute), present](Task& task) mutable {
    auto value = std::make_shared<decltype(compute(task))>(compute(task));
    return Task::Answer([value, present] { return nb::object(present(std::move(*value))); });
  });
}

/// The same for a value that nanobind converts.
template <typename Compute>
std::unique_ptr<Task> make_task(Compute compute) {
  return make_task(std::move(compute), [](auto value) { return nb::cast(std::move(value)); });
}

}  // namespace transnn::python
