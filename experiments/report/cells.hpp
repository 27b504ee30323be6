#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "report/columns.hpp"

namespace transnn::report {

/// How many nodes and steps of a file the page keeps.
struct GridSize {
  std::size_t nodes = 0;
  std::size_t steps = 0;
};

/// The largest part of the grid with about `cells` cells. It gives up nodes before it goes below
/// 120 steps.
GridSize fit_grid(const GridLayout& layout, std::size_t cells);

/// What the page keeps of nodes.csv: a grid of nodes by steps, and after it in `columns` the worst
/// cells of those nodes that lie between the grid's steps.
struct Cells {
  std::vector<std::string> labels{};
  Indices steps{};
  /// The positions in `labels` of the nodes that were kept for their worst cells, not as a sample.
  Indices extreme_nodes{};
  Indices extra_nodes{};  ///< Positions in `labels`, one for each cell after the grid.
  Indices extra_steps{};
  /// Those of the file, `gap`, and `status`: 0 confirmed, 1 undecided, 2 violated.
  Columns columns{};
};

/// Keeps all of a small file. Of a large one it keeps evenly spaced nodes, and those with the
/// loosest cells and with the strongest evidence against the bound. The two cells that `check`, the
/// summary's `transnn_bound`, names are always kept. Memory grows with the nodes alone. Throws
/// `InputError` for a damaged file.
Cells read_cells(const std::filesystem::path& path, const GridLayout& layout, const Json& check);

}  // namespace transnn::report
