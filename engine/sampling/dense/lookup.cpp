#include "sampling/dense/lookup.hpp"

#include <bit>
#include <cmath>

#include "sampling/block.hpp"

namespace transnn::sampling {
namespace {

/// With the carry as the lowest.
std::uint32_t digits_of_numerator(std::uint32_t numerator) {
  return 2 * numerator - numerator / whole_cells;
}

}  // namespace

double spare_events(double cells) { return block_lanes * std::log(cells / whole_cells); }

Lookup::Lookup(std::span<const std::uint16_t> numerators) {
  // A word holds the digits of four numerators, so that all digits are expanded at once.
  std::array<std::uint64_t, (1 << most_width) / 4> words{};
  for (std::size_t index = 0; index < numerators.size(); ++index) {
    words[index / 4] |= std::uint64_t{digits_of_numerator(numerators[index])} << index % 4 * 16;
  }
  const std::size_t subsets = numerators.size() / 4;
  for (std::size_t member = 1; member < subsets; member *= 2) {
    for (std::size_t subset = member; subset < subsets; subset = (subset + 1) | member) {
      words[subset] ^= words[subset - member];
    }
  }
  for (std::size_t digit = 0; digit <= lookup_depth; ++digit) {
    for (std::size_t subset = 0; subset < subsets; ++subset) {
      // The product gathers the four bits.
      const std::uint64_t bits = words[subset] >> digit & 0x0001'0001'0001'0001;
      terms[digit] |= (bits * 0x1'0002'0004'0008 >> 48) * stride << 8 * subset;
    }
  }
}

Trials::Trials(std::span<const double> of_rows) {
  std::ranges::copy(of_rows, chances.begin());
  const std::size_t width = std::max<std::size_t>(of_rows.size(), 2);
  std::array<double, 1 << most_width> of_index{};
  std::array<std::uint16_t, 1 << most_width> numerators{};
  // An event takes the rows in the same order, so it finds the same numerator.
  for (std::size_t row = 0, bit = 1; row < width; ++row, bit *= 2) {
    for (std::size_t index = bit; index < 2 * bit; ++index) {
      of_index[index] = either(of_index[index - bit], chances[row]);
      numerators[index] = static_cast<std::uint16_t>(numerator_of(of_index[index], least_cells));
    }
  }
  lookup = Lookup(std::span(numerators).first(std::size_t{1} << width));
}

std::uint64_t Window::reach_of(std::uint64_t largest) {
  const auto low = static_cast<std::size_t>(std::bit_width(largest)) - most_width;
  const std::uint64_t last = std::uint64_t{last_index} << low;
  return largest <= last ? last : 2 * last;
}

Window::Window(double unit, std::uint64_t largest) {
  // Rounding misses the chance by up to worth^2 / 8, and the cap by up to exp(-31 worth). From
  // twice this worth on, the first is the greater.
  constexpr double enough_worth = 0.135;
  const std::uint64_t reach = reach_of(largest);
  double worth = unit;
  for (; std::uint64_t{last_index} << low < reach && worth < enough_worth; ++low) worth *= 2;
  const double rounding = low > 0 ? worth * worth / 8 : 0;
  const double cap = std::exp(-worth * last_index) - std::exp(-unit * static_cast<double>(reach));
  cells = least_cells / (1 - std::max(rounding, cap));
  for (std::uint32_t index = 0; index < numerators.size(); ++index) {
    const double chance = -std::expm1(-worth * std::min(index, last_index));
    numerators[index] = static_cast<std::uint16_t>(numerator_of(chance, cells));
  }
  lookup = Lookup(std::span(numerators).first(last_index + 1));
  for (double hazard = unit; reach >> chances.size() != 0; hazard *= 2) {
    chances.push_back(-std::expm1(-hazard));
  }
}

FixedChance::FixedChance(double value)
    : chance(value), numerator(numerator_of(value, least_cells)) {
  const std::uint32_t all = digits_of_numerator(numerator_of(value, least_cells));
  for (std::size_t digit = 0; digit <= lookup_depth; ++digit) digits[digit] = -(all >> digit & 1);
}

}  // namespace transnn::sampling
