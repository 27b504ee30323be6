#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/tables/rows.hpp"
#include "network/builder.hpp"

// Tables with a row for each node: dense matrices, and lists of neighbours.
namespace transnn::files {

struct MatrixShape {
  std::size_t titles = 0;
  std::size_t size = 0;
  std::vector<std::string> column_labels{};
  bool row_labels = false;
};

void read_matrix(Rows rows, const MatrixShape& shape, NetworkBuilder& builder);

/// Whether a column's label is what R or a header's letter case makes of a row's. R puts an X
/// before a name that begins with a digit, and a dot for other characters.
bool is_renamed(std::string_view column, std::string_view row);

/// A row's node and then its neighbours, without the colon of "a: b c". With `packed`, a second and
/// last cell such as "b; c" holds several.
std::vector<std::string_view> adjacency_cells(std::span<const std::string_view> cells, bool packed);

/// Whether the second cells of these rows may be lists of nodes.
bool has_packed_neighbours(std::span<const Row> sample);

/// `format` is "adjacency-list", "multiline-adjacency-list", "sif", "lgl" or "ncol".
void read_neighbours(const Rows& rows, std::string_view format, NetworkBuilder& builder);

}  // namespace transnn::files
