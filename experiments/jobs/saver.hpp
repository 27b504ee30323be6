#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "support/stopwatch.hpp"

namespace transnn::program {

/// Paces checkpoints: every two seconds, or less often if they would take over 2% of the time.
class Saver {
 public:
  /// `seconds`, if given, is the pace whatever it costs.
  Saver(std::function<void()> save, std::optional<double> seconds)
      : save_(std::move(save)), fixed_seconds_(seconds) {}

  /// The work to do between two checkpoints.
  double interval() const { return fixed_seconds_.value_or(std::max(2.0, 50 * last_cost_)); }

  /// `before` makes ready what the checkpoint rests on.
  void now(const std::function<void()>& before = {}) {
    const Stopwatch cost;
    if (before) before();
    save_();
    last_cost_ = cost.seconds();
    since_saved_ = {};
  }

  void if_due(const std::function<void()>& before = {}) {
    if (since_saved_.seconds() >= interval()) now(before);
  }

 private:
  std::function<void()> save_;
  std::optional<double> fixed_seconds_;
  double last_cost_ = 0;
  Stopwatch since_saved_;
};

}  // namespace transnn::program
