#pragma once

#include <cstddef>
#include <optional>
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

struct MatrixSurvey {
  std::optional<MatrixShape> shape{};
  /// A table of up to four columns that is square, but whose entries could well be nodes.
  std::optional<MatrixShape> square{};
  bool small_square = false;         ///< Whether that has more than two columns.
  bool ragged = false;               ///< Whether several of its rows are too short.
  bool labels_agree = false;         ///< Whether the header and the first column mark it out.
  std::vector<std::string> signs{};  ///< What else speaks for a matrix, a clause each.
};

/// With `forced` there is a shape whatever the table holds. `header` false: it has none.
MatrixSurvey survey_matrix(Rows table, bool forced, std::optional<bool> header = {});

void read_matrix(Rows rows, const MatrixShape& shape, NetworkBuilder& builder);

/// Whether a column's label is what R or a header's letter case makes of a row's. R puts an X
/// before a name that begins with a digit, and a dot for other characters.
bool is_renamed(std::string_view column, std::string_view row);

}  // namespace transnn::files
