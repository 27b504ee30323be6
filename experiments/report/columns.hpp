#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "report/json.hpp"

namespace transnn::report {

/// Positions in a list: of rows, nodes, steps or a swept key's values.
using Indices = std::vector<std::size_t>;

/// 0, m, 2m, ... and size - 1, for the least m that makes at most `most` of them (at least 2).
Indices evenly_spaced(std::size_t size, std::size_t most);

/// Sorts, and drops repeats.
void sort_unique(Indices& indices);

/// Some rows of a CSV file, in the order asked for.
struct Columns {
  std::map<std::string, std::vector<double>> numbers{};
  std::vector<std::string> labels{};  ///< The column "node", if it was asked for.
};

/// Reads the named columns of the given rows, counted from 0 below the header. Throws `InputError`
/// unless the file has those columns and `total_rows` rows.
Columns read_columns(const std::filesystem::path& path, std::size_t total_rows, const Indices& rows,
                     const std::vector<std::string>& names);

/// For the page's script: each column as one text, which is far quicker to write than a list. Its
/// numbers have six significant digits and commas between them, and NaN is nothing. A column with
/// no number at all is empty.
Json columns_json(const Columns& columns);

/// The layout of a file that has a row for each node at steps 0, every, 2 every, ... and last_step.
struct GridLayout {
  std::size_t nodes = 0;
  std::size_t last_step = 0;
  std::size_t every = 1;

  std::size_t written_steps() const { return (last_step + every - 1) / every + 1; }
  std::size_t rows() const { return nodes * written_steps(); }
};

/// The steps and the rows of a part of such a file.
struct GridRows {
  Indices steps{};
  Indices rows{};  ///< Step after step.
};

/// These nodes at up to `most_steps` evenly spaced steps.
GridRows grid_rows(const GridLayout& layout, const Indices& nodes, std::size_t most_steps);

}  // namespace transnn::report
