#pragma once

#include <stdexcept>

namespace transnn {

/// A bad argument or input file, or a problem past a stated limit. The message names the value and
/// the remedy, after the file and line where there is one. It may quote users' text unescaped.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Thrown by a computation whose `Monitor::cancelled` returned true.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}
};

}  // namespace transnn
