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
  /// The same for the content of a file, which is made safe only if it goes to a terminal.
  void data(std::string_view text);

  /// Names the stage of the work that the progress is now of.
  void begin(std::string_view stage);
  /// It follows the signals and, on a terminal, draws a bar.
  Monitor monitor();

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
