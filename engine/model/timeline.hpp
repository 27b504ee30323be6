#pragma once

namespace transnn {

/// Cuts a temporal network's time into steps [start + k window, start + (k + 1) window).
struct Timeline {
  double start = 0;
  double window = 1;

  /// The step that holds `time`, as a whole number that is negative before the start.
  double step_of(double time) const;
  /// How far `time` lies into its step, from 0 to below 1.
  double share_of_step(double time) const;
  /// The last step that a contact over [time, end) touches.
  double last_step(double time, double end) const;
};

}  // namespace transnn
