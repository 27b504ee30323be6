#pragma once

#include <optional>
#include <vector>

#include "transnn/make_model.hpp"

namespace transnn {

/// Cuts a temporal network's time into steps [start + k window, start + (k + 1) window). Steps of
/// whole days follow the clocks of the network's zone, so that such a day may have 23 or 25 hours.
/// So do all steps under a calendar.
class Timeline {
 public:
  Timeline(const Network& network, double window, double start, std::optional<double> end,
           bool has_calendar = false);
  /// `resolved` is from `resolve_steps`.
  Timeline(const Network& network, const ModelSettings& resolved)
      : Timeline(network, resolved.window.value_or(1), resolved.start.value_or(0), resolved.end,
                 !resolved.calendar.days.empty()) {}

  /// As `count_steps`.
  double steps() const { return steps_; }
  /// Whether `time` lies before the end that was given, if any was.
  bool is_before_end(double time) const { return !end_ || time < *end_; }
  /// The part of a contact that lies between the start and the end, which close an open one.
  TimeRange cut(double time, double end) const;

  /// The step that holds `time`, as a whole number that is negative before the start.
  double step_of(double time) const;
  /// How far `time` lies into its step, from 0 to below 1.
  double share_of_step(double time) const;
  /// The last step that the time before `end` touches.
  double step_before(double end) const { return step_of(end) - (share_of_step(end) == 0 ? 1 : 0); }
  /// The length of [time, end) in steps.
  double length(double time, double end) const {
    return (on_clock(end) - on_clock(time)) / window_;
  }
  bool crosses_clock_change() const { return !changes_.empty(); }

 private:
  /// At the time `at`, the clocks go from `before` to `after` seconds ahead of those at the start.
  struct ClockChange {
    double at;
    double before;
    double after;
  };

  void find_clock_changes(const std::string& zone, double until);
  double on_clock(double time) const;

  double start_;
  double window_;
  std::optional<double> end_;
  std::vector<ClockChange> changes_;
  double steps_ = 0;
  double reach_ = 0;  // The steps for which a contact without an end lasts.
};

/// How far the difference of two times, each rounded from decimal, can be from its true value.
double rounding_slack(double a, double b);

/// The part of `run_needs` that concerns times and steps.
std::vector<Refusal> timing_needs(const Network& network, const ModelSettings& settings);

}  // namespace transnn
