#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "transnn/table.hpp"

namespace transnn {

/// How many trajectories had this many nodes infected.
struct Frequency {
  std::uint32_t infected = 0;
  std::uint64_t trajectories = 0;
  bool operator==(const Frequency&) const = default;
};

/// What is counted only with immunity. A node counts as ever infected from the step at which it is
/// first exposed or infected; one that starts immune does not count until then.
struct Outbreaks {
  /// With the rows of `Tally::infected`: in how many trajectories the node was ever infected.
  Table<std::uint64_t> ever{};
  /// For steps 0..T: the frequencies of the number ever infected. The last is the final size.
  std::vector<std::vector<Frequency>> ever_totals{};
  /// For steps 0..T, summed over nodes and trajectories.
  std::vector<std::uint64_t> exposed{};
  std::vector<std::uint64_t> immune{};
  /// Likewise, the moves out of susceptible into this step. Step 0 has none.
  std::vector<std::uint64_t> incidence{};
  /// The frequencies of the most nodes that a trajectory had infected at once.
  std::vector<Frequency> peak_heights{};
  /// For steps 0..T: how many trajectories first reached their peak then.
  std::vector<std::uint64_t> peak_steps{};
  bool operator==(const Outbreaks&) const = default;
};

/// What was counted under one policy. All of it is integers, so the order of merging cannot matter.
struct Tally {
  std::uint64_t trajectories = 0;
  /// For steps 0..T and each node: in how many trajectories it was infected. Under
  /// `SamplerSettings::every` it has the rows of `KeptSteps` only.
  Table<std::uint64_t> infected{};
  /// For steps 0..T: the frequencies of the number infected, ascending, without zeros.
  std::vector<std::vector<Frequency>> totals{};
  Outbreaks outbreaks{};
  bool operator==(const Tally&) const = default;
};

__extension__ using WideInt = __int128;

/// Sums over trajectories of I (infected node-steps in 0..T-1) and V (vaccinations), from which the
/// mean and variance of the cost c I + V follow; or the same of two policies' differences.
struct CostSums {
  WideInt infections = 0;
  WideInt vaccinations = 0;
  WideInt infections_squared = 0;
  WideInt infections_by_vaccinations = 0;
  WideInt vaccinations_squared = 0;
  double least = std::numeric_limits<double>::infinity();  ///< Of the cost.
  double most = -std::numeric_limits<double>::infinity();
  bool operator==(const CostSums&) const = default;
};

/// Everything counted over the trajectories numbered [first, end) of one experiment and seed.
struct Samples {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  /// One for each policy, in the order given.
  std::vector<Tally> tallies{};
  /// Empty without control. Cell (a, a) is policy a; cell (a, b) with b < a is a minus b.
  Table<CostSums> costs{};
  bool operator==(const Samples&) const = default;
};

/// Adds `later` to `samples`. Throws `InputError` unless they have the same shape and `later`
/// begins where `samples` ends.
void merge(Samples& samples, const Samples& later);

}  // namespace transnn
