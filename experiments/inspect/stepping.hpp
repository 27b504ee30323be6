#pragma once

#include "transnn/make_model.hpp"

namespace transnn {

/// How a run would cut a temporal network's time into steps.
struct Stepping {
  double window = 1;
  double start = 0;
  double steps = 0;  ///< That hold all the contacts; it may be past `max_steps`.
};

/// By the window, start and end of `timing`. Throws `InputError` for values that a run would
/// refuse.
inline Stepping stepping_of(const Network& network, const ModelSettings& timing) {
  const ModelSettings resolved = resolve_steps(
      network,
      {.steps = 1,
       .window = timing.window.value_or(implied_window(network).value_or(default_window(network))),
       .start = timing.start,
       .end = timing.end});
  const double window = resolved.window.value_or(1);
  const double start = resolved.start.value_or(0);
  return {window, start, count_steps(network, window, start, timing.end)};
}

}  // namespace transnn
