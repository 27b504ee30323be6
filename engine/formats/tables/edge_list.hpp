#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "formats/layout/roles.hpp"
#include "formats/tables/heading.hpp"
#include "formats/tables/rows.hpp"

// Edge and contact lists: tables with a row for each link.
namespace transnn::files {

/// What a cell holds. A `moment` is a date with a time of day, and a `list` stands in brackets.
enum class Content { nothing, whole, fraction, date, moment, clock, logical, list, text };

/// A table as a list, before its columns have roles.
struct ListTable {
  Rows rows;  ///< From the top.
  Rows body;  ///< From the first link.
  Heading heading{};
  std::vector<Row> sample{};        ///< Of the body.
  std::vector<Content> contents{};  ///< Of the sample's columns.
  /// The column of NetworkX's dictionaries, if their keys stand as columns from there on.
  std::size_t keys_from = npos;
};

/// False for a cell such as 0, FALSE, "no" or NA, which says that its row is no link.
bool is_tie(std::string_view cell, const Dialect& dialect);

void read_list(const ListTable& table, const Roles& roles, NetworkBuilder& builder);

}  // namespace transnn::files
