#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace transnn::files {

/// What stands above the links of an edge or contact list.
struct Heading {
  std::size_t titles = 0;
  bool has_row = false;  ///< Whether a header or a size line follows the titles.
  /// One a column. It is empty unless a header or a comment has names that say something.
  std::vector<std::string> names{};
  std::size_t width = 0;                 ///< The cells of a usual row.
  std::optional<std::uint64_t> nodes{};  ///< As a size line declares them.
  std::optional<std::uint64_t> links{};

  std::size_t rows() const { return titles + (has_row ? 1 : 0); }
};

}  // namespace transnn::files
