// A Bernoulli row is a row of independent bits that are each set with one probability.
//
// Fair rows give any probability with k binary digits, a row for each digit. What is left over is
// rare, and is corrected by a Poisson number of events that fall on uniformly chosen bits. With a
// mean of r events a bit, each bit is hit with probability 1 - exp(-r), independently of the
// others.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/alias_table.hpp"
#include "sampling/block.hpp"

namespace transnn::sampling {

/// Bernoulli rows are made at most this many at a time.
inline constexpr std::size_t most_batch_rows = 8;

// Costs, in cycles for a row. They are not measured at run time, because every machine must make
// the same plan to get the same counts.
inline constexpr double fair_row_cost = 7;
inline constexpr double recipe_event_cost = 2.2;

/// The recipe for many Bernoulli rows of one probability.
struct BernoulliRecipe {
  /// The fair rows give the probability `numerator / 2^depth`.
  std::uint32_t numerator = 0;
  std::uint32_t depth = 0;
  /// Whether events clear bits. Otherwise they set them.
  bool events_clear = false;
  /// The mean number of events for one bit.
  double rate = 0;
  /// How many are made at a time, a power of two, and the law of their events. Set by `prepare`.
  std::size_t rows = 0;
  AliasTable events{};

  double cost() const { return depth * fair_row_cost + rate * block_lanes * recipe_event_cost; }
  void prepare(std::size_t rows_at_a_time);
};

BernoulliRecipe cheapest_recipe(double probability);

// Listed rows each have a probability of their own, and so no recipe. A bit falls in one of 257
// equal cells: in the last if an event hits it, and else in one that eight fair rows choose. With
// 257 p = k + f, it is set in k of the first cells, and with probability f in the last.
inline constexpr std::uint32_t listed_depth = 8;
inline constexpr std::uint64_t listed_cells = (1 << listed_depth) + 1;

/// The law of the number of events for `most_batch_rows` listed rows.
const AliasTable& listed_events();

/// Probabilities as thresholds for a word, followed by zeros that fill the last batch of rows.
using BernoulliList = std::vector<std::uint64_t>;

BernoulliList bernoulli_list(std::span<const double> probabilities);

/// A Bernoulli row for each node, by a recipe if all probabilities are equal, and else from a list.
struct NodeBernoullis {
  BernoulliRecipe recipe{};
  BernoulliList list{};

  NodeBernoullis() = default;
  NodeBernoullis(std::span<const double> probabilities, std::size_t rows_at_a_time);
};

}  // namespace transnn::sampling
