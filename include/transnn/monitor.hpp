#pragma once

#include <functional>

#include "transnn/error.hpp"

namespace transnn {

/// Follows and cancels a long computation. Either callable may be empty. Both may be called from
/// several worker threads at once.
struct Monitor {
  /// Receives the fraction done, from 0 to 1.
  std::function<void(double)> progress{};
  /// Polled many times a second; true makes the computation throw `Cancelled`.
  std::function<bool()> cancelled{};

  /// Throws `Cancelled` if that was asked for.
  void poll() const {
    if (cancelled && cancelled()) throw Cancelled();
  }

  /// Polls, then passes on the fraction done.
  void report(double fraction) const {
    poll();
    if (progress) progress(fraction);
  }
};

}  // namespace transnn
