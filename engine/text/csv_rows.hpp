#pragma once

#include <span>
#include <string>
#include <vector>

#include "transnn/counters.hpp"

namespace transnn::files {

/// How a column of `TrajectoryRows` is written. By default it holds whole numbers.
struct CellStyle {
  /// Its cells are places in this list of CSV cells.
  const std::vector<std::string>* texts = nullptr;
  /// Its cells are the bits of doubles.
  bool is_real = false;
};

/// The lines of these cells, which are whole rows. It runs beside the sampler, so it must be quick.
std::string csv_rows(std::span<const std::uint64_t> cells, std::span<const CellStyle> styles);

}  // namespace transnn::files
