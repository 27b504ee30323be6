#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "control/costs.hpp"
#include "transnn/checks.hpp"
#include "transnn/error.hpp"
#include "transnn/intervals.hpp"
#include "validation/beta.hpp"
#include "validation/betting.hpp"
#include "validation/mean.hpp"

namespace transnn {
namespace {

void require_costs(const Samples& samples, std::size_t policy) {
  if (samples.costs.values.empty() || samples.tallies.empty() ||
      samples.tallies.front().trajectories == 0) {
    throw InputError("the samples hold no costs; sample some trajectories with `control` set");
  }
  if (policy >= samples.costs.rows || policy >= samples.tallies.size()) {
    throw InputError(fmt::format("the policy's index is {}; the samples have {} policies", policy,
                                 samples.tallies.size()));
  }
}

/// The covariance of x and y. Whole parts of the means are taken out in integers, since the sums of
/// products agree with the products of sums in most of their digits.
double covariance(WideInt sum_x, WideInt sum_y, WideInt sum_products, WideInt count) {
  const WideInt rest_x = sum_x % count;
  const WideInt rest_y = sum_y % count;
  const WideInt centred = sum_products - sum_x / count * sum_y - sum_y / count * rest_x;
  const auto size = static_cast<double>(count);
  return (static_cast<double>(centred) - static_cast<double>(rest_x * rest_y) / size) / size;
}

/// Of a x + b y, from the sums of x, y, x^2, x y and y^2.
Moments moments_of_pair(const std::array<WideInt, 5>& sums, double a, double b, WideInt count) {
  const auto& [x, y, xx, xy, yy] = sums;
  const auto size = static_cast<double>(count);
  const double variance = a * a * covariance(x, x, xx, count) +
                          2 * a * b * covariance(x, y, xy, count) +
                          b * b * covariance(y, y, yy, count);
  return {.count = size,
          .mean = a * (static_cast<double>(x) / size) + b * (static_cast<double>(y) / size),
          .variance = std::max(variance, 0.0)};
}

std::size_t steps_of_tally(const Tally& tally) {
  const SumList* each_step = find_counter(tally, counters::peak_steps);
  return std::max({tally.totals.size(), tally.infected.rows,
                   each_step != nullptr ? each_step->size() : 0}) -
         1;
}

struct CostMoments : Moments {
  /// The most by which the true mean of the summed costs can differ from that of the real ones.
  double rounding = 0;
};

/// Of cell (policy, other) of the samples' costs.
CostMoments cost_moments(const Samples& samples, std::size_t policy, std::size_t other,
                         const Control& control) {
  const CostSums& sums = samples.costs(policy, other);
  const Tally& tally = samples.tallies[policy];
  const std::size_t steps = steps_of_tally(tally);
  const FixedCosts fixed = fixed_costs(control, tally.infected.columns, steps);
  CostMoments moments = {
      fixed.is_used()
          ? moments_of_pair(sums.in_units, std::ldexp(fixed.unit, CostSums::low_bits), fixed.unit,
                            tally.trajectories)
          : moments_of_pair({sums.infections, sums.vaccinations, sums.infections_squared,
                             sums.infections_by_vaccinations, sums.vaccinations_squared},
                            control.cost, control.dose_cost, tally.trajectories),
      fixed.rounding * (policy == other ? 1 : 2)};
  const double most =
      std::max({largest_cost(control, tally.infected.columns, steps) + fixed.rounding, sums.most,
                -sums.least});
  moments.observed = {sums.least, sums.most};
  moments.possible = {policy == other ? 0 : -most, most};
  return moments;
}

CostEstimate estimate_cell(const Samples& samples, std::size_t policy, std::size_t other,
                           const Control& control, double tail) {
  const CostMoments moments = cost_moments(samples, policy, other, control);
  const CostSums& sums = samples.costs(policy, other);
  const Interval summed = validation::guaranteed_interval(moments, tail);
  return {.cost = moments.mean,
          .interval = {std::max(summed.lower - moments.rounding, moments.possible.lower),
                       summed.upper + moments.rounding},
          .infections = static_cast<double>(sums.infections) / moments.count,
          .vaccinations = static_cast<double>(sums.vaccinations) / moments.count,
          .approximate = validation::mean_interval(moments, tail)};
}

/// Keeps the inequality that is nearest to failing.
class CostComparisons {
 public:
  // Near the least double, a chance keeps few of its digits, and c multiplies that error.
  explicit CostComparisons(const Control& control)
      : underflow_((largest_cost(control, 1, 1) + 1) * 1e-290) {}

  void add_sampled(std::size_t policy, double smaller, double larger, double p_value) {
    check_.decided_by_exact = false;
    add(policy, smaller, larger, smaller <= larger + underflow_ ? 1 : std::min(1.0, p_value));
  }

  void add_exact(std::size_t policy, double smaller, double larger) {
    constexpr double rounding = 1e-9;
    add(policy, smaller, larger,
        smaller <= larger + rounding * std::abs(larger) + underflow_ ? 1 : 0);
  }

  CostOrderCheck finish(double confidence) {
    if (check_.p_value < 1 - confidence) check_.verdict = Verdict::violated;
    return check_;
  }

 private:
  void add(std::size_t policy, double smaller, double larger, double p_value) {
    const double excess = (smaller - larger) / std::max({smaller, larger, 1e-300});
    ++check_.comparisons;
    if (p_value > check_.p_value || (p_value == check_.p_value && excess <= excess_)) return;
    excess_ = excess;
    check_.p_value = p_value;
    check_.worst_policy = policy;
    check_.claimed_smaller = smaller;
    check_.claimed_larger = larger;
  }

  double underflow_;
  CostOrderCheck check_;
  double excess_ = -std::numeric_limits<double>::infinity();
};

}  // namespace

Estimate estimate_over_capacity(const Frequencies& peak_heights, std::uint64_t capacity,
                                double tail, double share) {
  std::uint64_t all = 0;
  std::uint64_t over = 0;
  for (const auto& [peak, trajectories] : peak_heights) {
    all += trajectories;
    over += peak > capacity ? trajectories : 0;
  }
  return {static_cast<double>(over) / static_cast<double>(all),
          clopper_pearson(over, all, tail, share)};
}

CostEstimate estimate_cost(const Samples& samples, std::size_t policy, const Control& control,
                           double confidence) {
  validation::require_confidence(confidence);
  require_valid(control);
  require_costs(samples, policy);
  const auto policies = static_cast<double>(samples.tallies.size());
  return estimate_cell(samples, policy, policy, control, (1 - confidence) / (2 * policies));
}

CostEstimate estimate_cost_difference(const Samples& samples, std::size_t policy, std::size_t other,
                                      const Control& control, double confidence) {
  validation::require_confidence(confidence);
  require_valid(control);
  require_costs(samples, std::max(policy, other));
  if (policy == other) return {};
  const auto policies = static_cast<double>(samples.tallies.size());
  const double tail = (1 - confidence) / (policies * (policies - 1));
  if (other < policy) return estimate_cell(samples, policy, other, control, tail);
  const CostEstimate reversed = estimate_cell(samples, other, policy, control, tail);
  const auto minus = [](Interval interval) {
    return Interval{0 - interval.upper, 0 - interval.lower};
  };
  return {0 - reversed.cost, minus(reversed.interval), 0 - reversed.infections,
          0 - reversed.vaccinations, minus(reversed.approximate)};
}

CostOrderCheck check_cost_order(const Samples& samples, std::span<const CostClaim> claims,
                                std::optional<double> optimum, const Control& control,
                                double confidence) {
  validation::require_confidence(confidence);
  require_valid(control);
  const auto adjusted = [&](double p_value) {
    return 2 * static_cast<double>(samples.tallies.size()) * p_value;
  };
  CostComparisons comparisons(control);
  for (const CostClaim& claim : claims) {
    const std::size_t policy = claim.policy;
    require_costs(samples, policy);
    if (claim.exact) {
      if (optimum) comparisons.add_exact(policy, *optimum, *claim.exact);
      if (claim.transnn) comparisons.add_exact(policy, *claim.exact, *claim.transnn);
      continue;
    }
    const CostMoments cost = cost_moments(samples, policy, policy, control);
    if (optimum) {
      comparisons.add_sampled(
          policy, *optimum, cost.mean,
          adjusted(validation::guaranteed_at_least(cost, *optimum * (1 - 1e-12) - cost.rounding)));
    }
    if (claim.transnn) {
      comparisons.add_sampled(policy, cost.mean, *claim.transnn,
                              adjusted(validation::guaranteed_at_most(
                                  cost, *claim.transnn * (1 + 1e-12) + cost.rounding)));
    }
    if (optimum && claim.transnn) comparisons.add_exact(policy, *optimum, *claim.transnn);
  }
  return comparisons.finish(confidence);
}

CostOrderCheck check_floor(const Samples& samples, std::span<const CostClaim> claims,
                           std::optional<double> optimum, const Floor& floor,
                           const Control& control, double confidence) {
  validation::require_confidence(confidence);
  require_valid(control);
  if (!floor.exact && floor.moments.count == 0) {
    throw InputError("the floor has no trajectories and no exact value; take it from sample_floor");
  }
  const Moments& sampled = floor.moments;
  const bool is_outdone = floor.tightened && floor.exact < floor.interval.lower;
  const std::optional<double> exact = is_outdone ? std::nullopt : floor.exact;
  // A sampled floor may be the higher of two.
  const auto tests = static_cast<double>((claims.size() + (optimum ? 1 : 0)) * (exact ? 1 : 2));
  CostComparisons comparisons(control);
  const auto compare_with_exact = [&](std::size_t policy, double cost) {
    if (exact) {
      comparisons.add_exact(policy, *exact, cost);
    } else {
      comparisons.add_sampled(policy, sampled.mean, cost,
                              tests * validation::guaranteed_at_most(sampled, cost * (1 + 1e-12)));
    }
  };
  if (optimum) compare_with_exact(samples.tallies.size(), *optimum);
  for (const CostClaim& claim : claims) {
    const std::size_t policy = claim.policy;
    require_costs(samples, policy);
    if (claim.exact) {
      compare_with_exact(policy, *claim.exact);
      continue;
    }
    const CostMoments cost = cost_moments(samples, policy, policy, control);
    Moments raised = cost;
    for (double* value :
         {&raised.mean, &raised.observed.lower, &raised.observed.upper, &raised.possible.upper}) {
      *value += cost.rounding;
    }
    const double p_value =
        exact ? validation::guaranteed_at_least(cost, *exact * (1 - 1e-12) - cost.rounding)
              : validation::guaranteed_in_order(sampled, raised);
    comparisons.add_sampled(policy, exact.value_or(sampled.mean), cost.mean, tests * p_value);
  }
  return comparisons.finish(confidence);
}

}  // namespace transnn
