// Merging, once for each kind of counter.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "control/costs.hpp"
#include "sampling/block.hpp"
#include "transnn/samples.hpp"

namespace transnn::sampling {

// Each adds a counter to one of the same shape.
void add_to(std::span<std::uint64_t> sum, std::span<const std::uint64_t> addend);
void add_to(SumTable& sum, const SumTable& addend);
void add_to(Frequencies& sum, std::span<const Frequency> addend);
void add_to(FrequencyTable& sum, const FrequencyTable& addend);
void add_to(TrajectoryRows& sum, const TrajectoryRows& addend);
void add_to(Table<CostSums>& sum, const Table<CostSums>& addend);
/// Adds each counter to the tally's of that name. Those that the tally lacks are passed over.
/// A histogram may stand for a list of sums that is mostly 0, with its places as the values.
void add_to(Tally& sum, const Counters& addend);

/// Whether `tally` has the shape of `pattern`, in its members and in the named counters that both
/// have. The pattern's tables need no values.
bool has_shape_of(const Tally& tally, const Tally& pattern);

/// Drops the named counters that later trajectories lack, since those would be incomplete.
void keep_shared_counters(Tally& tally, const Counters& later);

/// Moves the end of the samples on to that of a range which begins there.
void add_range(Samples& samples, const DrawRange& range);

/// I and V of each trajectory of a block, under one policy, and its cost in `FixedCosts`' units.
struct BlockCosts {
  LaneSums infections{};
  LaneSums vaccinations{};
  LaneSums units{};
};

/// Adds these lanes of a block to the sums of each policy, and of each difference of two.
void add_block_costs(Table<CostSums>& sums, std::span<const BlockCosts> policies, Lanes lanes,
                     const BitRow& dropped, const Control& control, const FixedCosts& fixed);

}  // namespace transnn::sampling
