// The moments of a whole number, such as a difference of two final sizes, as one row of a
// `SumTable`. Sums and squares are kept digit by digit in base 2^24, so no cell overflows within
// `max_trajectories`. Extremes do not add up, so a count for each power of two stands in for them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "transnn/intervals.hpp"

namespace transnn::sampling {

inline constexpr std::size_t moment_columns = 124;

/// The size of `value` is below 2^56, as any count of node-steps is.
void add_observation(std::span<std::uint64_t> row, std::int64_t value);

/// `observed` reaches at most twice as far as the observations, which only widens an interval.
Moments moments_of(std::span<const std::uint64_t> row, Interval possible);

/// How many observations were 0.
std::uint64_t count_zeros(std::span<const std::uint64_t> row);

/// A row for each measure and each of: its node-steps, and those on days with contacts.
inline constexpr CounterName<SumTable> cover_counter = {"covers"};
inline constexpr std::size_t burden_kinds = 3;
/// A row for each `Burden`. Then the same rows for the scenario before less this one, for the one
/// before that, and so on back to the baseline.
inline constexpr CounterName<SumTable> burden_counter = {"burdens"};

}  // namespace transnn::sampling
