#pragma once

#include <functional>
#include <mutex>
#include <string>
#include <string_view>

#include "support/stopwatch.hpp"
#include "transnn/monitor.hpp"

namespace transnn::program {

/// Writes to standard output. A reader that has gone away is no error; a full disk is.
void print(std::string_view text);
/// Writes "transnn: ..." to standard error, safe for a terminal.
void complain(std::string_view message);

/// Follows stop requests, and shows no progress.
Monitor stop_monitor();

/// Begins a named stage of some work, and gives its monitor.
using Stages = std::function<Monitor(std::string)>;

/// What a job says while it works. Any thread may call it.
class Console {
 public:
  explicit Console(bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  void notice(std::string_view text);
  /// `text` must be safe for a terminal.
  void summary(std::string_view text);
  /// The same for what was asked for, which --quiet does not silence.
  void result(std::string_view text);
  /// Begins a stage of the work. Its monitor follows stop requests and, on a terminal, draws a bar.
  Monitor stage(std::string name);
  Stages stages();

 private:
  void draw(double fraction);
  void erase();

  bool quiet_;
  bool terminal_;
  std::mutex mutex_;
  std::string stage_;
  Stopwatch stage_time_;
  Stopwatch since_drawn_;
  double fraction_ = 0;
  bool drawn_ = false;
};

}  // namespace transnn::program
