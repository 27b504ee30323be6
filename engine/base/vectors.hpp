#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace transnn {

/// The sum of `term(first)` to `term(last - 1)`. A long sum is halved, which keeps its rounding
/// small, and a short one runs in four lanes that do not wait for each other.
template <typename Term>
double sum_terms(std::size_t first, std::size_t last, const Term& term) {
  if (last - first > 512) {
    const std::size_t middle = first + (last - first) / 2;
    return sum_terms(first, middle, term) + sum_terms(middle, last, term);
  }
  std::array<double, 4> sums{};
  for (; first + 4 <= last; first += 4) {
    for (std::size_t lane = 0; lane < 4; ++lane) sums[lane] += term(first + lane);
  }
  for (; first < last; ++first) sums[0] += term(first);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

inline double sum_of(std::span<const double> values) {
  return sum_terms(0, values.size(), [values](std::size_t index) { return values[index]; });
}

inline double dot(std::span<const double> left, std::span<const double> right) {
  return sum_terms(0, left.size(), [=](std::size_t index) { return left[index] * right[index]; });
}

inline void add_multiple(std::span<double> sum, double factor, std::span<const double> term) {
  for (std::size_t index = 0; index < sum.size(); ++index) sum[index] += factor * term[index];
}

inline void rescale(std::span<double> vector, double factor) {
  for (double& value : vector) value *= factor;
}

}  // namespace transnn
