#pragma once

#include <cstdint>

#include "transnn/measures.hpp"

namespace transnn {

/// What a sampler records on request, beside the counts that it always keeps. None of it changes a
/// trajectory. The counters' names and layouts are in transnn/records.hpp.
struct Recorded {
  /// The trajectories numbered below each of these get a row of figures, a row for each change of
  /// state, and their number infected over time.
  std::uint64_t trajectories = 0;
  std::uint64_t events = 0;
  std::uint64_t curves = 0;
  /// Empty: no groups are counted.
  Grouping groups{};
  /// Who infects whom, and the generations.
  bool transmissions = false;
  /// The histogram of the final size for SIS. With immunity it is always kept.
  bool final_sizes = false;

  bool needs_infectors(std::uint64_t trajectory) const {
    return transmissions || trajectory < events;
  }
};

}  // namespace transnn
