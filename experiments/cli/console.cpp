#include "cli/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <system_error>

#include "cli/process.hpp"
#include "support/words.hpp"
#include "transnn/text.hpp"

namespace transnn::program {

void print(std::string_view text) {
  const bool written = std::fwrite(text.data(), 1, text.size(), stdout) == text.size();
  if ((!written || std::fflush(stdout) != 0) && errno != EPIPE) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void complain(std::string_view message) {
  std::fputs(("transnn: " + terminal_safe(message, true) + "\n").c_str(), stderr);
}

Console::Console(bool quiet) : quiet_(quiet), terminal_(!quiet && isatty(STDERR_FILENO) != 0) {}

Console::~Console() { erase(); }

void Console::notice(std::string_view text) {
  if (quiet_) return;
  const std::lock_guard lock(mutex_);
  erase();
  std::fputs(("note: " + terminal_safe(text) + "\n").c_str(), stderr);
}

void Console::summary(std::string_view text) {
  if (!quiet_) result(text);
}

void Console::result(std::string_view text) {
  const std::lock_guard lock(mutex_);
  erase();
  print(text);
}

void Console::data(std::string_view text) {
  if (isatty(STDOUT_FILENO) == 0) return result(text);
  result(terminal_safe(text, true));
}

void Console::begin(std::string_view stage) {
  const std::lock_guard lock(mutex_);
  stage_ = stage;
  stage_time_ = {};
  fraction_ = 0;
}

Monitor Console::monitor() {
  Monitor monitor{.cancelled = [] { return stop_status() != 0; }};
  if (terminal_) monitor.progress = [this](double fraction) { draw(fraction); };
  return monitor;
}

void Console::draw(double fraction) {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock) return;
  fraction_ = std::clamp(fraction, fraction_, 1.0);
  if (since_drawn_.seconds() < (drawn_ ? 0.1 : 0.4)) return;
  since_drawn_ = {};
  constexpr int width = 24;
  const std::string bar(static_cast<std::size_t>(fraction_ * width), '#');
  std::string line =
      fmt::format("{} [{:.<{}}] {:3.0f}%", stage_, bar, width, std::floor(100 * fraction_));
  const double spent = stage_time_.seconds();
  if (fraction_ > 0 && fraction_ < 1 && spent > 0.3) {
    line += "  " + seconds_text(std::ceil(spent * (1 - fraction_) / fraction_)) + " left";
  }
  // A line that wraps could not be drawn over.
  winsize window{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0) {
    line.resize(std::min<std::size_t>(line.size(), window.ws_col - 1U));
  }
  std::fputs(("\r" + line + "\x1b[K").c_str(), stderr);
  drawn_ = true;
}

void Console::erase() {
  if (drawn_) std::fputs("\r\x1b[K", stderr);
  drawn_ = false;
}

}  // namespace transnn::program
