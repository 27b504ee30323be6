#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "formats/tables/rows.hpp"
#include "network/builder.hpp"

// Dense matrices.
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

}  // namespace transnn::files
