#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "methods/bounds.hpp"
#include "transnn/result.hpp"

// What the page's script draws: some rows of the result's sheets, so that a chart has the columns
// of a CSV file under the same names. The types that the comments name are in page/types.d.ts.

namespace transnn::report {

using program::BoundRow;
using program::Subject;

/// Positions in a list: of rows, nodes, steps or a swept key's values.
using Indices = std::vector<std::size_t>;

Indices all_indices(std::size_t size);
/// 0, m, 2m, ... and size - 1, for the least m that makes at most `most` of them (at least 2).
Indices evenly_spaced(std::size_t size, std::size_t most);
/// Sorts, and drops repeats.
void sort_unique(Indices& indices);

/// A list of numbers, packed into one text of six significant digits each, which is far quicker to
/// write than a JSON list. If none was computed, the script sees an empty list.
Value packed(const Indices& at, const std::function<double(std::size_t)>& number);

/// `Columns`: these rows of the sheet.
Value columns_data(const Sheet& sheet, const Indices& rows);

/// In the order of their table.
std::vector<BoundRow> shown_bounds(const Summary& summary);
/// `PageData`.
Value::Entries page_data(const Summary& summary, std::string_view kind);

/// `Grid`: about `cells` cells of a sheet with a row for each step and node. It is null if the
/// sheet is empty.
Value grid_data(const Sheet& sheet, std::size_t cells);
/// `Cells`: the same of nodes.csv, with the cells that tell most about the bounds.
Value cells_data(const Result& result, Sheet sheet);

/// `RunData`.
Value run_data(const Result& result);
/// `SweepData`. A large grid keeps evenly spaced values of its longest keys.
Value sweep_data(const SweepResult& sweep);

}  // namespace transnn::report
