#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "transnn/intervals.hpp"
#include "transnn/recorded.hpp"
#include "transnn/samples.hpp"

// The counters that `Recorded` asks for, and what is made of them. A case is one infection of one
// node. The reinfection of SIS is no new case.
namespace transnn {

/// An empty cell in a row.
inline constexpr std::uint64_t no_cell = ~std::uint64_t{0};

namespace counters {

/// The trajectory, its first case, final size, infected node-steps, peak, the peak's step, and the
/// last step with somebody exposed or infected. With control, its doses and the bits of its cost.
inline constexpr CounterName<TrajectoryRows> trajectories = {"trajectories"};
/// The trajectory, step, node, new state and infector, ascending by the first three.
inline constexpr CounterName<TrajectoryRows> events = {"events"};
/// The trajectory, step and number infected: at step 0, and at each row of the resolution at which
/// that number is not the one before.
inline constexpr CounterName<TrajectoryRows> curves = {"curves"};
/// For each row of the resolution, four columns for each group: the sums of its number infected and
/// of that squared, and likewise of its number ever infected.
inline constexpr CounterName<SumTable> groups = {"groups"};
/// For SIS: the frequencies of the number ever infected.
inline constexpr CounterName<Frequencies> final_sizes = {"final_sizes"};
/// For each node: how often each other node infected it.
inline constexpr CounterName<FrequencyTable> infectors = {"infectors"};
/// The cases of each generation.
inline constexpr CounterName<Frequencies> generations = {"generations"};
/// For each row of the resolution: the new cases since the row before, and all their offspring.
inline constexpr CounterName<SumTable> offspring = {"offspring"};
/// `RatioSums` of generation 1 over generation 0.
inline constexpr CounterName<SumTable> first_offspring = {"first_offspring"};
/// `RatioSums` of the steps from an infector's infection to one that it causes, over their number.
inline constexpr CounterName<SumTable> generation_steps = {"generation_steps"};

}  // namespace counters

/// `count` over `trials`, with its Clopper-Pearson interval. Throws as `clopper_pearson` does.
Estimate estimate_chance(std::uint64_t count, std::uint64_t trials, double tail, double share = 1);

/// The trajectories that reach some final size.
struct LargeOutbreaks {
  Estimate chance{};
  /// Their mean share of the nodes ever infected, if there are any. Its interval is approximate.
  std::optional<Estimate> attack{};
};

/// Of those with at least `least` among these final sizes. Throws as `CellIntervals` does.
LargeOutbreaks summarize_large_outbreaks(const Frequencies& final_sizes, std::uint32_t least,
                                         std::size_t nodes, double confidence, double share = 1);

/// A group's means at one step, as shares of its nodes.
struct GroupStep {
  Estimate prevalence{};
  Estimate attack{};
};

/// For each row of `counters::groups`, an entry for each group. The intervals take one observation
/// from each trajectory. They are approximate, and those of a kind hold at once. Throws as
/// `CellIntervals` does, as does the next.
std::vector<GroupStep> summarize_groups(const Tally& tally, std::span<const std::uint64_t> sizes,
                                        double confidence);

/// The mean number of infections in a trajectory, from one node or group to another.
struct Transmission {
  std::uint32_t source = 0;
  std::uint32_t target = 0;
  double infections = 0;
};

struct Generation {
  double cases = 0;      ///< The mean in a trajectory.
  double offspring = 0;  ///< The mean of one of those cases.
};

/// A mean over no cases is NaN.
struct TransmissionSummary {
  /// Those that occurred, by source and then target.
  std::vector<Transmission> pairs{};
  std::vector<Generation> generations{};
  /// For each row of the resolution: the mean offspring of its new cases.
  std::vector<double> reproduction{};
  /// The mean offspring of generation 0, and the mean steps from an infector's infection to one
  /// that it causes. Their intervals are approximate, for both at once.
  Estimate reproduction_number{};
  Estimate generation_time{};
};

TransmissionSummary summarize_transmissions(const Tally& tally, double confidence);

inline constexpr std::uint32_t few_groups = 100;

/// The ordered pairs of so many groups, by source and then target: all of them up to `few_groups`,
/// and else those that occurred.
std::vector<Transmission> group_transmissions(const Tally& tally, const Grouping& groups,
                                              std::uint32_t count);

}  // namespace transnn
