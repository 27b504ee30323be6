#include "analysis/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/words.hpp"

namespace transnn::program {

std::string clock_note(double steps, std::optional<double> step_seconds) {
  if (!step_seconds) return "";
  const TimeAxis axis = time_axis(steps * *step_seconds / 2, 1);
  const std::string count = fmt::format("{:.4g}", 2 * axis.per_step);
  return fmt::format(" ({} {})", count,
                     axis.unit.substr(0, axis.unit.size() - (count == "1" ? 1 : 0)));
}

std::string last_step_text(const Result& result) {
  return "step " + grouped(result.steps) +
         clock_note(static_cast<double>(result.steps), result.step_seconds);
}

std::string take_off_event(const OutbreakFigures& figures, const Result& result) {
  const std::string step = last_step_text(result);
  if (figures.take_off_cases == 0 && figures.take_off_size > 0) {
    return fmt::format("{} or more, first cases included, are infected by {}",
                       counted(figures.take_off_size, "node"), step);
  }
  // Figures that were stored without the share still running did not set the first cases apart.
  if (std::isnan(figures.still_running) && figures.take_off_cases == 0) {
    return "somebody, if only a first case, is still infected at " + step;
  }
  return figures.attack ? fmt::format("the infection reaches at least {} by {}",
                                      counted(figures.take_off_cases, "further node"), step)
                        : "the infection spreads, and somebody is still infected at " + step;
}

std::string still_running_clause(const Result& result) {
  const double still_running = result.outbreak.value_or(OutbreakFigures{}).still_running;
  // Without that count, those with somebody infected are the least that can be running.
  const bool known = !std::isnan(still_running);
  const double share = known ? still_running : 1 - result.epidemic().steps.back().extinct;
  if (share == 0) return "";
  return fmt::format("{}{:.3g}% of the epidemics are still running at {}", known ? "" : "at least ",
                     100 * share, last_step_text(result));
}

std::string too_few_clause(const SweepResult& sweep) {
  const auto points_below = [&](std::uint64_t least) {
    return static_cast<std::uint64_t>(std::ranges::count_if(sweep.table, [&](const SweepRow& row) {
      return !std::isnan(row.given.value) &&
             (row.given_trajectories < least ||
              row.effective_trajectories < static_cast<double>(least));
    }));
  };
  if (points_below(enough_met) == 0) return "";
  if (!std::isnan(sweep.table.front().effective_trajectories)) {
    return fmt::format(
        "at {}, fewer than {} trajectories are effective, so the log-likelihood is rough and tends "
        "to be too low; raise sampling.trajectories",
        counted(points_below(enough_met), "point"), enough_met);
  }
  return fmt::format(
      "at {}, fewer than {} trajectories met given.final_size{}; raise "
      "sampling.trajectories, or lower that size",
      counted(points_below(enough_met), "point"), enough_met,
      points_below(1) == 0 ? "" : fmt::format(", and at {} of those none did", points_below(1)));
}

CostLimits limits_of(const PolicyCost& cost) {
  if (std::isnan(cost.approximate.lower))
    return {no_interval, not_computed, cost.interval, cost.excess_at_most};
  return {cost.interval, cost.excess_at_most, cost.approximate, cost.approximate_excess};
}

Interval approximate_interval(const FloorFigures& floor) {
  return std::isnan(floor.approximate.lower) ? floor.sampled.interval : floor.approximate;
}

std::string floor_clauses(const FloorFigures& floor,
                          const std::function<std::string(double)>& number) {
  const auto limit = [&](double least) {
    // Rounded down, it stays a lower limit.
    const double unit = std::pow(10, std::floor(std::log10(least)) - 4);
    return "no policy can cost less than " +
           number(std::isnormal(unit) ? std::floor(least / unit + 1e-9) * unit : 0);
  };
  const bool is_outdone = floor.tightened && floor.exact < floor.sampled.interval.lower;
  if (!std::isnan(floor.exact) && !is_outdone) return limit(floor.exact) + ", by the exact chain";
  const auto [lower, upper] = approximate_interval(floor);
  return fmt::format(
      "{}the {} floor is estimated at {} (approximately {} to {})",
      std::isnan(floor.approximate.lower) ? "" : limit(floor.sampled.interval.lower) + "; ",
      floor.tightened ? "tightened" : "sampled", number(floor.sampled.value), number(lower),
      number(upper));
}

}  // namespace transnn::program
