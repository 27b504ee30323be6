#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace transnn {

/// The sum of `term(0)` to `term(count - 1)`, in four interleaved sums that do not wait for each
/// other.
template <typename Term>
double interleaved_sum(std::size_t count, const Term& term) {
  std::array<double, 4> sums{};
  std::size_t index = 0;
  for (; index + 4 <= count; index += 4) {
    for (std::size_t lane = 0; lane < 4; ++lane) sums[lane] += term(index + lane);
  }
  for (; index < count; ++index) sums[0] += term(index);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

inline double sum_of(std::span<const double> values) {
  return interleaved_sum(values.size(), [&](std::size_t index) { return values[index]; });
}

inline double dot(std::span<const double> left, std::span<const double> right) {
  return interleaved_sum(left.size(),
                         [&](std::size_t index) { return left[index] * right[index]; });
}

inline void add_multiple(std::span<double> sum, double factor, std::span<const double> term) {
  for (std::size_t index = 0; index < sum.size(); ++index) sum[index] += factor * term[index];
}

inline void rescale(std::span<double> vector, double factor) {
  for (double& value : vector) value *= factor;
}

}  // namespace transnn
