#include "transnn/cost_distribution.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace transnn {
namespace {

/// Of the five digits 10000 to 99999. Bin 0 has the costs below 10^`least_cost_decade`.
constexpr int bins_a_decade = 90'000;
constexpr int least_five_digits = 10'000;
constexpr int least_cost_decade = -300;

/// A negative power of ten is no double, so it is divided out.
double times_power_of_ten(double value, int power) {
  return power < 0 ? value / std::pow(10.0, -power) : value * std::pow(10.0, power);
}

double trajectories_in_bins(const Frequencies& bins) {
  std::uint64_t all = 0;
  for (const Frequency& bin : bins) all += bin.trajectories;
  return static_cast<double>(all);
}

}  // namespace

// Digits that round up to 100000 land in the first bin of the next decade, as they should.
std::uint32_t bin_of_cost(double cost) {
  const double decade = std::floor(std::log10(cost));
  if (!(decade >= least_cost_decade)) return 0;
  const auto power = static_cast<int>(std::min(decade, 308.0));
  const long digits = std::lround(times_power_of_ten(cost, 4 - power));
  return static_cast<std::uint32_t>(1 + long{power - least_cost_decade} * bins_a_decade + digits -
                                    least_five_digits);
}

double cost_of_bin(std::uint32_t bin) {
  if (bin == 0) return 0;
  return times_power_of_ten((bin - 1) % bins_a_decade + least_five_digits,
                            static_cast<int>((bin - 1) / bins_a_decade) + least_cost_decade - 4);
}

double cost_quantile(const Frequencies& bins, double share) {
  // A share such as 0.95 is rounded, which must not move a product past a whole number.
  double left = share * trajectories_in_bins(bins) * (1 - 1e-15);
  for (const Frequency& bin : bins) {
    left -= static_cast<double>(bin.trajectories);
    if (left <= 0) return cost_of_bin(bin.infected);
  }
  return std::numeric_limits<double>::quiet_NaN();
}

double cost_tail_mean(const Frequencies& bins, double share) {
  if (bins.empty()) return std::numeric_limits<double>::quiet_NaN();
  const double worst = share * trajectories_in_bins(bins);
  const double most = cost_of_bin(bins.back().infected);
  double left = worst;
  double short_of_most = 0;
  for (auto bin = bins.rbegin(); bin != bins.rend() && left > 0; ++bin) {
    const double taken = std::min(left, static_cast<double>(bin->trajectories));
    short_of_most += taken / worst * (most - cost_of_bin(bin->infected));
    left -= taken;
  }
  return most - short_of_most;
}

}  // namespace transnn
