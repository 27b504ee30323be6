#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "transnn/intervals.hpp"
#include "transnn/observations.hpp"
#include "transnn/value.hpp"

// What samples that were drawn given observations say of those.
namespace transnn {

namespace counters {

/// For each node: in how many trajectories it was among the earliest cases.
inline constexpr CounterName<SumList> first_cases = {"first_cases"};
/// For each of `forecast_steps`: the frequencies of the count, with its noise.
inline constexpr CounterName<FrequencyTable> forecast = {"forecast"};
/// The bits of each filter's log-likelihood, where filters have more than one particle.
inline constexpr CounterName<TrajectoryRows> filters = {"filters"};

}  // namespace counters

/// The logarithm of an unbiased estimate of the likelihood, with an approximate interval. It is
/// minus infinity if no trajectory agreed with the observations. Under `given_final_size` it is
/// that of both conditions together. The samples begin with trajectory 0.
Estimate estimate_log_likelihood(const Samples& samples, const Model& model,
                                 const Observations& observations, double confidence);

/// A row of first_cases.csv. The rows descend by their chance.
struct FirstCase {
  std::uint32_t node = 0;  ///< A place in `Sightings::labels`.
  Estimate chance{};
};

/// A row of forecast.csv: the quantiles of a count, with its noise.
struct ForecastRow {
  std::size_t step = 0;
  std::uint32_t q05 = 0;
  std::uint32_t q50 = 0;
  std::uint32_t q95 = 0;
};

/// What a run and a fit both tell of their observations.
struct Sightings {
  std::size_t tests = 0;
  /// The counts that are known, and their steps.
  std::vector<std::size_t> steps{};
  std::vector<std::uint32_t> counts{};
  std::size_t last_step = 0;
  /// The state that is counted. Empty: new cases are.
  std::string counted{};
  std::uint32_t particles = 0;
  /// Why the result should not be believed as it is. Each is a sentence with its remedy.
  std::vector<std::string> doubts{};
  /// Of a run with tests: the nodes without a positive one that are likeliest to have been infected
  /// by `hidden_step`, or for SIS to be so then. It is the first step counted from `last_step` on.
  std::vector<Named<double>> hidden{};
  std::size_t hidden_step = 0;

  std::vector<std::string> labels{};
  std::vector<FirstCase> first_cases{};
  std::vector<ForecastRow> forecast{};

  /// It is false for a run that is given a final size alone.
  bool has_observations() const { return tests + counts.size() > 0; }
};

}  // namespace transnn
