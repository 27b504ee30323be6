#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "transnn/samples.hpp"

namespace transnn::sampling {

/// Adds one ascending list of frequencies to another.
void add_frequencies(std::vector<Frequency>& sum, std::span<const Frequency> addend);

/// Adds one list to another of the same length.
void add_counts(std::span<std::uint64_t> sum, std::span<const std::uint64_t> addend);

/// Moves the end of the samples on to that of a range which begins there.
void add_range(Samples& samples, const DrawnRange& range);

void add_cost_sums(Table<CostSums>& sum, const Table<CostSums>& addend);

/// I and V of each trajectory of a block, under one policy.
struct BlockCosts {
  std::vector<std::int64_t> infections{};
  std::vector<std::int64_t> vaccinations{};
};

/// Adds the trajectories [first, last) of a block to the sums of each policy and each pair.
void add_block_costs(Table<CostSums>& sums, std::span<const BlockCosts> policies, std::size_t first,
                     std::size_t last, double cost);

}  // namespace transnn::sampling
