#include "sampling/dense/exponential_bits.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace transnn::sampling {
namespace {

constexpr double all_cells = 1 << HighBits::depth;

/// D'Hondt's rule, which makes the largest ratio of cells to probability as small as can be.
std::vector<double> share_cells(std::span<const double> law) {
  std::vector<double> cells(law.size());
  std::ranges::transform(law, cells.begin(), [](double p) { return std::floor(p * all_cells); });
  const auto given = static_cast<int>(std::accumulate(cells.begin(), cells.end(), 0.0));
  for (int left = static_cast<int>(all_cells) - given; left > 0; --left) {
    std::size_t best = 0;
    for (std::size_t value = 1; value < law.size(); ++value) {
      if (law[value] * (cells[best] + 1) > law[best] * (cells[value] + 1)) best = value;
    }
    ++cells[best];
  }
  return cells;
}

}  // namespace

HighBits::HighBits(double worth, std::size_t cap) {
  std::vector<double> law(cap + 1);
  for (std::size_t value = 0; value <= cap; ++value) {
    law[value] = std::exp(-worth * static_cast<double>(value));
    if (value < cap) law[value] *= -std::expm1(-worth);
  }
  // The value 0 has a cell, so the numbers of cells that reach the others fit `depth` digits.
  const std::vector<double> cells = share_cells(law);
  double missed = 1;
  for (std::size_t value = 0; value <= cap; ++value) {
    if (cells[value] > 0) missed = std::min(missed, law[value] * all_cells / cells[value]);
  }
  // Some events are needed even where the cells fit, so that the second law is not one of rounding
  // errors.
  missed = std::min(missed, 1 - 0x1p-16);
  for (std::size_t value = 0; value <= cap; ++value) {
    law[value] = std::max(0.0, law[value] - missed * cells[value] / all_cells);
  }
  redrawn = make_alias_table(law);
  for (std::size_t power = 0; power < events.size(); ++power) {
    const auto bits = static_cast<double>(block_lanes << power);
    events[power] = make_poisson_table(-std::log(missed) * bits).counts;
  }
  reaching.resize(depth * cap);
  auto higher = static_cast<std::uint32_t>(all_cells);
  for (std::size_t value = 0; value < cap; ++value) {
    higher -= static_cast<std::uint32_t>(cells[value]);
    reaching_cells.push_back(higher);
    for (std::size_t digit = 0; digit < depth; ++digit) {
      reaching[digit * cap + value] = -(higher >> digit & 1);
    }
  }
}

ExponentialBits::ExponentialBits(double hazard)
    : unit(std::scalbn(hazard, -12 - std::ilogb(hazard))) {
  for (int level = 0; level < static_cast<int>(levels); ++level) {
    const double worth = std::scalbn(unit, level);
    is_zero.push_back(cheapest_recipe(1 / (1 + std::exp(-worth))));
    is_below.push_back(cheapest_recipe(-std::expm1(-worth)));
  }
}

void ExponentialBits::prepare(std::size_t used_levels, const CapSets& used_caps,
                              std::size_t rows_at_a_time) {
  for (std::vector<BernoulliRecipe>* recipes : {&is_zero, &is_below}) {
    recipes->resize(used_levels);
    for (BernoulliRecipe& recipe : *recipes) recipe.prepare(rows_at_a_time);
  }
  high_bits.resize(used_levels);
  for (std::size_t level = 0; level < used_levels; ++level) {
    high_bits[level].resize(static_cast<std::size_t>(std::bit_width(used_caps[level])));
    for_each_bit(used_caps[level], 0, [&](std::size_t cap) {
      high_bits[level][cap] = HighBits(std::scalbn(unit, static_cast<int>(level)), cap);
    });
  }
}

}  // namespace transnn::sampling
