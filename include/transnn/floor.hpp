#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "transnn/effort.hpp"
#include "transnn/intervals.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"

// The floor: a number that no policy's expected cost is below. docs/appendix/proofs.md has the
// proof. All functions run on the threads of the calling oneTBB arena, and give the same bits for
// any number of them. Those that compute a floor throw `InputError` where it is not proven, and
// `Cancelled`.

namespace transnn {

/// Why this model has no floor, as a clause such as "its proof needs ...". Empty where it has one.
std::string why_floor_is_unproven(const Model& model);

/// The higher of the basic floor and the tightened one, which is tried only under a budget or on
/// more than `max_exact_nodes` nodes.
struct Floor {
  double value = 0;  ///< A mean over trajectories, which can lie above the optimum.
  /// It holds for any number of trajectories, so no policy costs less than its lower end.
  Interval interval{};
  std::uint64_t trajectories = 0;
  /// `sample_floor` leaves it empty. Set it from `exact_floor`, and `check_floor` uses it unless
  /// the interval proves more.
  std::optional<double> exact{};
  /// Narrower, but it can miss values that are too rare to have been drawn.
  Interval approximate{};
  /// Whether `value`, `trajectories` and `approximate` are those of the tightened floor.
  bool tightened = false;
  /// Of the floor that gave the interval's lower end. `check_floor` takes its p-value from these.
  Moments moments{};
};

/// `wanted`, or fewer where so many would take much longer than a `Sampler` takes for as many. It
/// comes from a formula, so it is the same on every machine.
std::uint64_t floor_trajectories(const Model& model, const Control& control, std::uint64_t wanted);

Effort floor_effort(const Model& model, const Control& control, std::uint64_t trajectories);

/// The draws are unrelated to those of a `Sampler` with the same seed. Each side of the interval
/// misses with probability at most (1 - confidence) / 2.
Floor sample_floor(const Model& model, const Control& control, std::uint64_t trajectories,
                   std::uint64_t seed, double confidence, const Monitor& monitor = {});

/// The basic floor from the exact chain. It has the limits of `exact_law` under a schedule, and
/// takes up to twice as long.
double exact_floor(const Model& model, const Control& control, const Monitor& monitor = {});

/// By what share of the optimum a policy's cost can exceed it: the upper end of the cost's interval
/// over the lower end of the floor's, minus 1. Empty where that lower end is 0 and the cost is not.
std::optional<double> excess_at_most(const Interval& cost, const Floor& floor);

}  // namespace transnn
