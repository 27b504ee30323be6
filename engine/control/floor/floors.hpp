#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "control/links_by_node.hpp"
#include "transnn/policy.hpp"
#include "transnn/table.hpp"
#include "validation/mean.hpp"

// The two floors behind `sample_floor`, which has checked their arguments.

namespace transnn {

/// d_j(k), for steps 0..T: the least that an infection of node j at step k adds to the optimal
/// cost.
Table<double> least_prices(const Model& model, const Control& control, const Monitor& monitor);

/// No trajectory's value is higher, at these prices.
double largest_value(const Model& model, const Control& control, const Table<double>& prices);

/// A few huge values inflate the variance, and so lower the guaranteed limit. Bets on smaller
/// values win less, so the limit from values cut off at a cap holds too, however the cap was
/// chosen.
struct FloorSample : Moments {
  Moments capped{};
};

/// Fills `values` with those of the trajectories numbered from `first` on.
using TrajectoryValues = std::function<void(std::uint64_t first, std::span<double> values)>;

/// Runs `fill` on several threads, and adds up in the order of the trajectories.
FloorSample sample_values(std::uint64_t trajectories, Interval possible,
                          const TrajectoryValues& fill, const Monitor& monitor);

/// `d` is `least_prices`.
FloorSample sample_basic_floor(const Model& model, const Control& control, const Table<double>& d,
                               std::uint64_t trajectories, std::uint64_t seed,
                               const Monitor& monitor);

/// How many trajectories the tightened floor gets beside so many of the basic one. It is 0 where
/// the tightened floor is not tried.
std::uint64_t tightened_trajectories(const Model& model, const Control& control,
                                     std::uint64_t basic);

/// Fits prices on draws of their own, and samples the floor that they give.
FloorSample sample_tightened_floor(const Model& model, const Control& control,
                                   const Table<double>& d, std::uint64_t trajectories,
                                   std::uint64_t seed, const Monitor& monitor);

/// The steps for which its prices can be above d.
inline constexpr std::size_t most_tightened_steps = 32;
/// The envelopes to which it fits them.
inline constexpr std::size_t floor_pilots = 32;

/// How often the tightened floor may split an envelope at a step. Where it may, its prices also
/// ascend for so many rounds of so many pilots.
std::size_t envelope_splits(const Model& model, const Control& control);
inline constexpr std::size_t ascent_rounds = 80;
inline constexpr std::size_t ascent_pilots = 16;

}  // namespace transnn
