#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/tables/rows.hpp"

namespace transnn::files {

/// Where the links of an edge or contact list begin, and what stands above them.
struct Heading {
  std::size_t rows = 0;              ///< Titles, header and size line.
  std::vector<std::string> names{};  ///< One a column; empty without a header.
  std::size_t width = 0;             ///< The cells of a usual row.
  std::size_t line = 0;              ///< Of the header, or else of the first link.
  bool doubtful = false;             ///< Whether the first link could have been a header.
  bool may_be_header =
      false;  ///< Whether it is as likely one, being the only link that stands apart.
  bool may_be_size = false;  ///< Whether it could as well be the numbers of nodes and links.
  std::optional<std::uint64_t> nodes{};  ///< As a size line declares them.
  std::vector<std::string> notices{};
};

/// Whether `names` can only be the header of a list.
bool is_list_header(std::span<const std::string> names);

/// Whether the first column only numbers the rows, from 0 or 1.
bool counts_rows(std::span<const Row> body);

/// `header` is as in `ReadOptions`. Throws `InputError`.
Heading find_heading(const Rows& rows, std::optional<bool> header);

}  // namespace transnn::files
