#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "formats/layout/heading.hpp"
#include "formats/layout/roles.hpp"

// Edge and contact lists: tables with a row for each link.
namespace transnn::files {

/// What most of a column's cells hold, leaving aside those that are missing.
enum class Content { nothing, whole, fraction, date, clock, logical, text };

/// A table as a list, before its columns have roles.
struct ListTable {
  Rows rows;  ///< From the top.
  Rows body;  ///< From the first link.
  Heading heading{};
  std::vector<Row> sample{};        ///< Of the body.
  std::vector<Content> contents{};  ///< Of the sample's columns.
  std::string konect{};             ///< As in `Remarks::konect_weights`.
  /// The column of NetworkX's dictionaries, if their keys stand as columns from there on.
  std::size_t keys_from = npos;
};

/// Throws `InputError` for a faulty heading.
ListTable survey_list(const Rows& rows, const ReadOptions& options);

/// Whether a column is called a date, and has the numbers by which a spreadsheet counts the days
/// from 1954 to 2119.
bool holds_serial_dates(const ListTable& table, std::size_t column);
/// Whether a column of any name has such numbers, some with a fraction that may be a time of day.
bool may_hold_serial_times(const ListTable& table, std::size_t column);

/// Source, target, weight and time, as far as there are columns.
Roles konect_roles(const ListTable& table);

void read_list(const ListTable& table, const Roles& roles, NetworkBuilder& builder);

}  // namespace transnn::files
