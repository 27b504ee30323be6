// The recorders that `SamplerSettings::recorded` asks for.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "sampling/recorder.hpp"
#include "transnn/records.hpp"

namespace transnn::sampling {

inline void add_row(TrajectoryRows& rows, std::initializer_list<std::uint64_t> cells) {
  rows.values.insert(rows.values.end(), cells);
}

/// Calls `visit(lane, trajectory)` for the lanes that are counted and numbered below `end`.
void for_each_counted(Lanes used, const LaneTotals& totals, std::uint64_t end, auto visit) {
  for (std::size_t lane = used.first; lane < used.last; ++lane) {
    const std::uint64_t trajectory = totals.first_trajectory + lane;
    if (trajectory < end && !totals.dropped.test(lane)) visit(lane, trajectory);
  }
}

}  // namespace transnn::sampling
