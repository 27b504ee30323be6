#include "sampling/dense/bernoulli.hpp"

#include <cmath>
#include <limits>

#include "sampling/links.hpp"

namespace transnn::sampling {

BernoulliRecipe cheapest_recipe(double probability) {
  constexpr std::uint32_t deepest = 10;
  constexpr double highest_rate = largest_poisson_mean / (most_batch_rows * block_lanes);
  BernoulliRecipe best = {.rate = std::numeric_limits<double>::infinity()};
  // `odds` is exp(rate) - 1, which is never below the rate.
  const auto consider = [&](double numerator, std::uint32_t depth, bool clears, double odds) {
    const BernoulliRecipe recipe = {static_cast<std::uint32_t>(numerator), depth, clears, odds};
    if (odds <= highest_rate && recipe.cost() < best.cost()) best = recipe;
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

void BernoulliRecipe::prepare(std::size_t rows_at_a_time) {
  rows = rows_at_a_time;
  events = make_poisson_table(rate * static_cast<double>(rows * block_lanes)).counts;
}

const AliasTable& listed_events() {
  constexpr double bits = most_batch_rows * block_lanes;
  static const AliasTable events = make_poisson_table(bits * hazard_of(1.0 / listed_cells)).counts;
  return events;
}

BernoulliList bernoulli_list(std::span<const double> probabilities) {
  BernoulliList list(probabilities.size() + most_batch_rows);
  std::ranges::transform(probabilities, list.begin(), word_threshold);
  return list;
}

NodeBernoullis::NodeBernoullis(std::span<const double> probabilities, std::size_t rows_at_a_time) {
  if (probabilities.empty()) return;
  if (is_uniform(probabilities)) {
    recipe = cheapest_recipe(probabilities.front());
    recipe.prepare(rows_at_a_time);
  } else {
    list = bernoulli_list(probabilities);
  }
}

}  // namespace transnn::sampling
