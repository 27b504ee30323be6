#include "sampling/moment_sums.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace transnn::sampling {
namespace {

constexpr int digit_bits = 24;
constexpr int widest_value = 56;

// Where each part of a row begins. The counts go by the bits of a value, with its sign.
constexpr std::size_t gain_digits = 0;
constexpr std::size_t loss_digits = 3;
constexpr std::size_t square_digits = 6;
constexpr std::size_t width_counts = 11;
static_assert(width_counts + widest_value + 1 + widest_value == moment_columns);

void add_digits(std::span<std::uint64_t> digits, WideInt number) {
  for (std::size_t place = 0; number != 0; number >>= digit_bits) {
    digits[place++] += static_cast<std::uint64_t>(number & ((1 << digit_bits) - 1));
  }
}

// Long doubles differ between machines, so the arithmetic is in integers until the end. It may wrap
// on the way, which leaves right any result that fits.
__extension__ using Wrapping = unsigned __int128;

Wrapping number_of(std::span<const std::uint64_t> row, std::size_t first, std::size_t end) {
  Wrapping number = 0;
  while (end > first) number = (number << digit_bits) + row[--end];
  return number;
}

}  // namespace

void add_observation(std::span<std::uint64_t> row, std::int64_t value) {
  const auto size = static_cast<std::uint64_t>(std::abs(value));
  const auto width = static_cast<int>(std::bit_width(size));
  add_digits(row.subspan(value < 0 ? loss_digits : gain_digits), size);
  add_digits(row.subspan(square_digits), WideInt{value} * value);
  ++row[width_counts + static_cast<std::size_t>(widest_value + (value < 0 ? -width : width))];
}

std::uint64_t count_zeros(std::span<const std::uint64_t> row) {
  return row[width_counts + widest_value];
}

Moments moments_of(std::span<const std::uint64_t> row, Interval possible) {
  Moments moments{.observed = {possible.upper, possible.lower}, .possible = possible};
  WideInt count = 0;
  for (std::size_t column = width_counts; column < moment_columns; ++column) {
    if (row[column] == 0) continue;
    count += row[column];
    const int width = static_cast<int>(column - width_counts) - widest_value;
    const double near = std::copysign(std::floor(std::ldexp(0.5, std::abs(width))), width);
    const double far = std::copysign(std::ldexp(1, std::abs(width)) - 1, width);
    moments.observed = {std::max(possible.lower, std::min({moments.observed.lower, near, far})),
                        std::min(possible.upper, std::max({moments.observed.upper, near, far}))};
  }
  if (count == 0) return moments;
  const auto sum = static_cast<WideInt>(number_of(row, gain_digits, loss_digits) -
                                        number_of(row, loss_digits, square_digits));
  // The squares about the whole part of the mean.
  const Wrapping centred =
      number_of(row, square_digits, width_counts) -
      static_cast<Wrapping>(sum / count) * static_cast<Wrapping>(sum + sum % count);
  moments.count = static_cast<double>(count);
  moments.mean = static_cast<double>(sum) / moments.count;
  const double rest = static_cast<double>(sum % count) / moments.count;
  moments.variance = std::max(0.0, static_cast<double>(centred) / moments.count - rest * rest);
  return moments;
}

}  // namespace transnn::sampling
