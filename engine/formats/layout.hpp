#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/rows.hpp"
#include "network/builder.hpp"

namespace transnn::files {

/// Where the links of an edge or contact list begin, and what stands above them.
struct Heading {
  std::size_t rows = 0;              ///< Titles, header and size line.
  std::vector<std::string> names{};  ///< One a column; empty without a header.
  std::size_t width = 0;             ///< The cells of a usual row.
  std::size_t line = 0;              ///< Of the header, or else of the first link.
  bool doubtful = false;             ///< Whether the first link could have been a header.
};

/// Whether `names` can only be the header of a list.
bool is_list_header(std::span<const std::string> names);

/// Whether the first column only numbers the rows, from 0 or 1.
bool counts_rows(std::span<const Row> body);

/// `comment` is the last one above the first row, which may be the header.
Heading find_heading(const Rows& rows, std::string_view comment, NetworkBuilder& builder);

/// Which column of a list holds what.
struct Layout {
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight{};
  std::optional<std::size_t> time{};
  std::optional<std::size_t> clock{};      ///< The time of day, where `time` is a date.
  std::optional<std::size_t> direction{};  ///< Gephi's "Type".

  /// As in `Column::role`.
  std::string role(std::size_t column) const;
};

/// From the options, the header, KONECT's convention or the values, in that order. `body` stands
/// before the first link.
Layout find_layout(const Rows& body, const Heading& heading, bool konect, NetworkBuilder& builder);

/// From the values of the columns from `first` on. It does not depend on the order of the rows.
Layout guess_layout(const Rows& body, std::size_t first, std::size_t width,
                    NetworkBuilder& builder);

/// Whether the values show that the three columns from `first` on are a time and two ends.
bool time_comes_first(const Rows& body, std::size_t first, const NetworkBuilder& builder);

/// What a word such as "Directed" says; none for any other word.
std::optional<Way> parse_way(std::string_view word);

/// The column or attribute that `network.weight_column` names, or else that is called a weight.
std::optional<std::size_t> choose_weight(std::span<const std::string> names,
                                         const NetworkBuilder& builder);

}  // namespace transnn::files
