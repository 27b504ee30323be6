#include "sampling/dense/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace transnn::sampling {
namespace {

constexpr double all_cells = 1 << Stairs::depth;

/// D'Hondt's rule, which makes the largest ratio of cells to probability as small as can be.
std::vector<double> share_cells(std::span<const double> law) {
  std::vector<double> cells(law.size());
  std::ranges::transform(law, cells.begin(), [](double p) { return std::floor(p * all_cells); });
  const auto given = static_cast<int>(std::accumulate(cells.begin(), cells.end(), 0.0));
  for (int left = static_cast<int>(all_cells) - given; left > 0; --left) {
    std::size_t best = 0;
    for (std::size_t stair = 1; stair < law.size(); ++stair) {
      if (law[stair] * (cells[best] + 1) > law[best] * (cells[stair] + 1)) best = stair;
    }
    ++cells[best];
  }
  return cells;
}

}  // namespace

Stairs::Stairs(double worth, std::size_t count) {
  std::vector<double> law(count + 1);
  for (std::size_t stair = 0; stair <= count; ++stair) {
    law[stair] = std::exp(-worth * static_cast<double>(stair));
    if (stair < count) law[stair] *= -std::expm1(-worth);
  }
  // Stair 0 has a cell, so the numbers of cells that reach the others fit `depth` digits.
  const std::vector<double> cells = share_cells(law);
  double missed = 1;
  for (std::size_t stair = 0; stair <= count; ++stair) {
    if (cells[stair] > 0) missed = std::min(missed, law[stair] * all_cells / cells[stair]);
  }
  // Some events are needed even where the cells fit, so that the second law is not one of rounding
  // errors.
  missed = std::min(missed, 1 - 0x1p-16);
  for (std::size_t stair = 0; stair <= count; ++stair) {
    law[stair] = std::max(0.0, law[stair] - missed * cells[stair] / all_cells);
  }
  redrawn = make_alias_table(law);
  for (std::size_t power = 0; power < events.size(); ++power) {
    const auto bits = static_cast<double>(block_lanes << power);
    events[power] = make_poisson_table(-std::log(missed) * bits).counts;
  }
  reaching.resize(depth * count);
  auto higher = static_cast<std::uint32_t>(all_cells);
  for (std::size_t stair = 0; stair < count; ++stair) {
    higher -= static_cast<std::uint32_t>(cells[stair]);
    reaching_cells.push_back(higher);
    for (std::size_t digit = 0; digit < depth; ++digit) {
      reaching[digit * count + stair] = -(higher >> digit & 1);
    }
  }
}

Ladder::Ladder(double hazard) : unit(std::scalbn(hazard, -12 - std::ilogb(hazard))) {
  for (int level = 0; level < static_cast<int>(levels); ++level) {
    const double worth = std::scalbn(unit, level);
    is_zero.push_back(coin_of(1 / (1 + std::exp(-worth))));
    is_below.push_back(coin_of(-std::expm1(-worth)));
  }
}

void Ladder::prepare(std::size_t used_levels, const StairCounts& used_stairs,
                     std::size_t rows_at_a_time) {
  for (std::vector<Coin>* coins : {&is_zero, &is_below}) {
    coins->resize(used_levels);
    for (Coin& coin : *coins) coin.prepare(rows_at_a_time);
  }
  stairs.resize(used_levels);
  for (std::size_t level = 0; level < used_levels; ++level) {
    stairs[level].resize(static_cast<std::size_t>(std::bit_width(used_stairs[level])));
    for_each_bit(used_stairs[level], 0, [&](std::size_t count) {
      stairs[level][count] = Stairs(std::scalbn(unit, static_cast<int>(level)), count);
    });
  }
}

}  // namespace transnn::sampling
