#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "transnn/table.hpp"

// The kinds of things that are counted over trajectories. All hold integers, so a count cannot
// depend on how the trajectories were divided among threads, shards or ranks.

namespace transnn {

/// How many trajectories had this many nodes infected, or this value of another count of nodes.
struct Frequency {
  std::uint32_t infected = 0;
  std::uint64_t trajectories = 0;
  bool operator==(const Frequency&) const = default;
};

/// Sums over trajectories, as a list or a table of a fixed size.
using SumList = std::vector<std::uint64_t>;
using SumTable = Table<std::uint64_t>;

/// A histogram: the values that occurred, ascending.
using Frequencies = std::vector<Frequency>;
/// A fixed number of histograms, such as one for each step.
using FrequencyTable = std::vector<Frequencies>;

/// Rows of a fixed width, in the order of their trajectories. Merging appends them.
struct TrajectoryRows {
  std::size_t columns = 0;
  std::vector<std::uint64_t> values{};  ///< Row after row.
  bool operator==(const TrajectoryRows&) const = default;
};

/// Checkpoints store a kind's place in this list, so a new kind goes last.
using Counter = std::variant<SumList, SumTable, Frequencies, FrequencyTable, TrajectoryRows>;
using Counters = std::map<std::string, Counter, std::less<>>;

}  // namespace transnn
