#include "sampling/dense/coins.hpp"

#include <cmath>
#include <limits>

#include "sampling/links.hpp"

namespace transnn::sampling {

Coin coin_of(double probability) {
  constexpr std::uint32_t deepest = 10;
  constexpr double highest_rate = largest_poisson_mean / (most_coin_rows * block_lanes);
  Coin best = {.rate = std::numeric_limits<double>::infinity()};
  // `odds` is exp(rate) - 1, which is never below the rate.
  const auto consider = [&](double numerator, std::uint32_t depth, bool clears, double odds) {
    const Coin coin = {static_cast<std::uint32_t>(numerator), depth, clears, odds};
    if (odds <= highest_rate && coin.cost() < best.cost()) best = coin;
  };
  for (std::uint32_t depth = 0; depth <= deepest; ++depth) {
    const double cells = 1 << depth;
    const double wanted = probability * cells;
    const double below = std::floor(wanted);
    if (below == wanted) {
      consider(below, depth, false, 0);
      break;
    }
    consider(below, depth, false, (wanted - below) / (cells - wanted));
    consider(below + 1, depth, true, (below + 1 - wanted) / wanted);
  }
  best.rate = std::log1p(best.rate);
  return best;
}

void Coin::prepare(std::size_t rows_at_a_time) {
  rows = rows_at_a_time;
  events = make_poisson_table(rate * static_cast<double>(rows * block_lanes)).counts;
}

const AliasTable& listed_events() {
  constexpr double bits = most_coin_rows * block_lanes;
  static const AliasTable events = make_poisson_table(bits * hazard_of(1.0 / listed_cells)).counts;
  return events;
}

CoinList coin_list_of(std::span<const double> probabilities) {
  CoinList list(probabilities.size() + most_coin_rows);
  std::ranges::transform(probabilities, list.begin(), word_threshold);
  return list;
}

NodeCoins::NodeCoins(std::span<const double> probabilities, std::size_t rows_at_a_time) {
  if (probabilities.empty()) return;
  if (is_uniform(probabilities)) {
    coin = coin_of(probabilities.front());
    coin.prepare(rows_at_a_time);
  } else {
    list = coin_list_of(probabilities);
  }
}

}  // namespace transnn::sampling
