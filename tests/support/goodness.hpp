#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace transnn::testing {

using Counts = std::vector<std::uint64_t>;

/// Each statistical assertion wrongly fails with at most this probability, were its seed new. The
/// suite makes under 1,000 of them, so its false-alarm rate is below 0.001.
inline constexpr double false_alarm = 1e-6;

// Each test throws `std::invalid_argument` where it could not reject anything, as with too few
// counts.

/// The p-value of Pearson's test of counts against a law. Rare outcomes are pooled, and an
/// impossible one gives 0.
double fit_p_value(std::span<const std::uint64_t> counts, std::span<const double> law);

/// The p-value of Pearson's test that two lists of counts, with equal sums, have one law.
double same_law_p_value(std::span<const std::uint64_t> left, std::span<const std::uint64_t> right);

/// The exact two-sided p-value of `count` successes in `trials`.
double binomial_p_value(std::uint64_t count, std::uint64_t trials, double probability);

/// The law of the number of successes.
std::vector<double> binomial_law(std::uint64_t trials, double probability);

}  // namespace transnn::testing
