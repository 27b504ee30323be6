#pragma once

namespace transnn {

/// What a computation will take. It comes from a formula, never from a clock, so a decision made on
/// it is the same on every machine. Either figure may be infinite.
struct Effort {
  double seconds = 0;  ///< On one core of a current processor, to within a factor of a few.
  double bytes = 0;    ///< At the peak, the result included and the model left out.
};

}  // namespace transnn
