#include "task.hpp"

#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "bindings.hpp"
#include "transnn/text.hpp"

namespace transnn::python {

void Task::serve(std::shared_ptr<Calls> calls) {
  calls_ = std::move(calls);
  calls_->set_open(true);
}

void Task::start(int threads) {
  if (thread_.joinable() || done_) throw std::logic_error("a task starts only once");
  scheduler_ = tbb::task_scheduler_handle(tbb::attach{});
  thread_ = std::thread(&Task::execute, this, threads);
}

void Task::execute(int threads) {
  try {
    // More threads than cores gain nothing, and oneTBB aborts if it cannot start one.
    tbb::task_arena arena(std::min(threads, tbb::info::default_concurrency()));
    arena.execute([this] { answer_ = work_(*this); });
  } catch (...) {
    failure_ = std::current_exception();
  }
  done_ = true;
}

void Task::stop() {
  cancelled_ = true;
  if (!thread_.joinable()) return;
  if (is_inherited()) {
    // Its threads are not in this process, and oneTBB's locks may be held, so nothing is released.
    std::construct_at(&thread_);
    std::construct_at(&scheduler_);
    return;
  }
  if (calls_) calls_->set_open(false);
  thread_.join();
  // The last task to stop ends oneTBB's workers. A forked child would otherwise count on workers
  // that it does not have, and could inherit a lock that one of them held.
  tbb::finalize(scheduler_, std::nothrow);
}

nb::object Task::answer() {
  if (!done_) throw std::logic_error("the task is not done");
  if (failure_) std::rethrow_exception(failure_);
  return std::exchange(answer_, nullptr)();
}

std::string Task::stage() {
  const std::scoped_lock lock(mutex_);
  return stage_;
}

std::vector<std::string> Task::take_notices() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(notices_, {});
}

Monitor Task::monitor() {
  return {.progress = [this](double fraction) { fraction_ = fraction; },
          .cancelled = [this] { return cancelled_.load(std::memory_order_relaxed); }};
}

void Task::begin_stage(std::string_view name) {
  const std::scoped_lock lock(mutex_);
  stage_ = terminal_safe(name);
  fraction_ = 0;
}

void Task::add_notice(std::string_view notice) {
  const std::scoped_lock lock(mutex_);
  notices_.push_back(terminal_safe(notice));
}

void bind_task(nb::module_& module) {
  nb::class_<Task>(module, "Task")
      .def("start", &Task::start)
      .def("is_inherited", &Task::is_inherited)
      .def("done", &Task::done)
      .def("stop", &Task::stop)
      .def("answer", &Task::answer)
      .def("fraction", &Task::fraction)
      .def("stage", &Task::stage)
      .def("take_notices", &Task::take_notices);
}

}  // namespace transnn::python
