#pragma once

#include <nanobind/nanobind.h>

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "transnn/measures.hpp"

namespace transnn::python {

namespace nb = nanobind;

/// Carries the calls of a Python function from the library's threads to the thread that waits for
/// the task. The function thus runs where its caller does, one call at a time, so its exceptions
/// and Ctrl-C take Python's own way, and the library holds no Python object.
class Calls {
 public:
  struct Call {
    std::size_t function = 0;
    std::size_t step = 0;
    std::shared_ptr<const std::vector<std::string>> labels{};
    std::span<const State> states{};
    std::span<std::uint8_t> marks{};
    bool is_answered = false;
  };

  /// For the library. It waits for the answer, and throws `Cancelled` once the calls are closed.
  void make(Call call);
  void set_open(bool is_open);

  // For Python, which holds the GIL.

  /// Waits so long for a call, and gives its function, step and states, or else None.
  nb::object next(double seconds);
  /// Of that call's columns.
  std::vector<std::string> labels();
  void answer(std::span<const std::uint8_t> marks);

 private:
  std::mutex mutex_;
  std::condition_variable asked_;
  std::condition_variable answered_;
  std::deque<Call*> waiting_;
  bool is_open_ = false;
};

}  // namespace transnn::python
