#pragma once

#include <cstdint>

#include "transnn/samples.hpp"

// The distribution of a trajectory's cost. Costs are counted to five significant digits, so whole
// costs up to 100,000 are exact, and any number of trajectories fills at most 90,000 bins for each
// power of ten.

namespace transnn {

namespace counters {
/// With control: the frequencies of `bin_of_cost`.
inline constexpr CounterName<Frequencies> cost_bins = {"cost_bins"};
}  // namespace counters

/// It rises with the cost, which must be finite and not negative.
std::uint32_t bin_of_cost(double cost);
double cost_of_bin(std::uint32_t bin);

// These give NaN where no trajectory is counted.

/// The least cost that at least this share of the trajectories do not exceed.
double cost_quantile(const Frequencies& bins, double share);
/// The mean cost of this share of the trajectories, the dearest.
double cost_tail_mean(const Frequencies& bins, double share = 0.05);

}  // namespace transnn
