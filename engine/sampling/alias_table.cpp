#include "sampling/alias_table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace transnn::sampling {
namespace {

std::vector<PoissonTable> make_poisson_tables() {
  std::vector<PoissonTable> tables;
  for (unsigned mean = 1; mean <= largest_poisson_mean;
       mean += std::max(1U, std::bit_floor(mean) / 8)) {
    tables.push_back(make_poisson_table(mean));
  }
  return tables;
}

}  // namespace

std::uint64_t word_threshold(double probability) {
  if (probability >= 1) return std::numeric_limits<std::uint64_t>::max();
  return static_cast<std::uint64_t>(std::max(probability, 0.0) * 0x1p64);
}

AliasTable make_alias_table(std::span<const double> weights) {
  const std::size_t size = weights.size();
  const double scale =
      static_cast<double>(size) / std::accumulate(weights.begin(), weights.end(), 0.0);
  const std::uint64_t alias_bits = std::bit_ceil(size) - 1;
  AliasTable table(size);
  std::vector<double> shares(size);
  // Indices short of a full entry stack up from the front, and the others from the back.
  std::vector<std::size_t> order(size);
  std::size_t short_end = 0;
  std::size_t full_begin = size;
  for (std::size_t index = 0; index < size; ++index) {
    table[index] = index;
    shares[index] = weights[index] * scale;
    order[shares[index] < 1 ? short_end++ : --full_begin] = index;
  }
  while (short_end > 0 && full_begin < size) {
    const std::size_t index = order[--short_end];
    const std::size_t donor = order[full_begin];
    table[index] = (word_threshold(shares[index]) & ~alias_bits) | donor;
    shares[donor] -= 1 - shares[index];
    if (shares[donor] < 1) order[short_end++] = order[full_begin++];
  }
  return table;
}

PoissonTable make_poisson_table(double mean) {
  // Weights in proportion suffice, so no exp() is needed whose rounding could vary by platform.
  std::vector<double> weights = {1};
  double largest = 1;
  while (weights.back() > largest * 0x1p-74) {
    weights.push_back(weights.back() * mean / static_cast<double>(weights.size()));
    largest = std::max(largest, weights.back());
  }
  return {mean, make_alias_table(weights)};
}

const PoissonTable& poisson_at_least(double mean) {
  static const std::vector<PoissonTable> tables = make_poisson_tables();
  return *std::partition_point(tables.begin(), tables.end() - 1,
                               [mean](const PoissonTable& table) { return table.mean < mean; });
}

}  // namespace transnn::sampling
