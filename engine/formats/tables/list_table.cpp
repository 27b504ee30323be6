#include <array>
#include <cmath>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/tables/dictionary.hpp"
#include "formats/tables/edge_list.hpp"
#include "formats/tables/remarks.hpp"
#include "text/dates.hpp"

namespace transnn::files {
namespace {

constexpr std::size_t max_keys = 250;

double number_in(const ListTable& table, const Row& row, std::size_t column) {
  return table.rows.dialect().number(row.at(column)).value_or(0);
}

bool is_in_serial_range(const ListTable& table, std::size_t column) {
  return !table.sample.empty() && std::ranges::all_of(table.sample, [&](const Row& row) {
    const double days = number_in(table, row, column);
    return days > 20'000 && days < 80'000;
  });
}

Content content_of(std::string_view cell, const Dialect& dialect) {
  if (is_missing(cell) || is_not_available(cell)) return Content::nothing;
  std::optional<double> number = dialect.number(cell);
  if (!number) number = parse_cell_number(cell, !dialect.decimal_comma);
  if (number) return *number == std::floor(*number) ? Content::whole : Content::fraction;
  if (scan_date(cell)) return Content::date;
  if (parse_clock(cell)) return Content::clock;
  return parse_logical(cell) ? Content::logical : Content::text;
}

Content usual_content(const ListTable& table, std::size_t column) {
  std::array<std::size_t, 7> counts{};
  const auto count = [&counts](Content content) -> std::size_t& {
    return counts[static_cast<std::size_t>(content)];
  };
  for (const Row& row : table.sample) ++count(content_of(row.at(column), table.rows.dialect()));
  count(Content::nothing) = 0;
  if (count(Content::fraction) > 0)
    count(Content::fraction) += std::exchange(count(Content::whole), 0);
  return static_cast<Content>(std::ranges::max_element(counts) - counts.begin());
}

// Makes a named column of each key of NetworkX's dictionaries, unless the only one is "weight".
void spread_dictionaries(ListTable& table) {
  const auto has_dictionary = [](const Row& row) {
    return row.cells.size() == 3 && row.at(2).starts_with('{');
  };
  if (!table.heading.names.empty() || !std::ranges::all_of(table.sample, has_dictionary)) return;
  std::vector<std::string> names{"source", "target"};
  for (const Row& row : table.sample) {
    for (std::string_view rest = row.at(2); const auto entry = take_entry(rest);) {
      if (std::ranges::count(names, entry->first) == 0) names.emplace_back(entry->first);
      if (names.size() <= 2 + max_keys) continue;
      refuse(
          table.rows.name(), row.line,
          fmt::format(
              R"(the dictionaries have more keys than the limit of {}; network.columns = ["source", "target", "weight"] reads only their weights)",
              max_keys));
    }
  }
  for (const std::string key : {"weight", "time"}) {
    if (std::ranges::count(names, key) > 0 || !contains(table.body.rest(), "'" + key + "':"))
      continue;
    names.push_back(key);
  }
  if (names.size() == 2 || (names.size() == 3 && names[2] == "weight")) return;
  for (Row& row : table.sample) {
    const std::string dictionary = row.cells[2];
    row.cells.resize(2);
    for (const std::string& key : std::span(names).subspan(2)) {
      row.cells.emplace_back(find_entry(dictionary, key).value_or(""));
    }
  }
  table.heading.width = names.size();
  table.heading.names = std::move(names);
  table.keys_from = 2;
}

}  // namespace

ListTable survey_list(const Rows& rows, const ReadOptions& options) {
  ListTable table{.rows = rows, .body = rows, .heading = find_heading(rows, options.header)};
  const Monitor monitor;
  NetworkBuilder scratch(rows.name(), 0, options, monitor);
  Remarks remarks(scratch, rows.dialect().separator);
  const auto on_comment = [&](std::string_view text, std::size_t line) {
    remarks.read(text, line);
  };
  table.body.skip(table.heading.rows, on_comment);
  Rows(table.body).next(on_comment);
  table.konect = remarks.konect_weights();
  if (!rows.dialect().current) return table;

  table.sample = table.body.sample();
  Heading& heading = table.heading;
  // A last column that is mostly empty is a column all the same.
  const auto is_as_wide = [&](const Row& row) { return row.width == table.sample[0].width; };
  if (heading.names.empty() && heading.width > 1 && std::ranges::all_of(table.sample, is_as_wide)) {
    for (const Row& row : table.sample) heading.width = std::max(heading.width, row.cells.size());
  }
  if (options.columns.empty() && !table.sample.empty()) spread_dictionaries(table);
  for (std::size_t column = 0; column < std::max<std::size_t>(heading.width, 2); ++column) {
    table.contents.push_back(column < most_named_columns ? usual_content(table, column)
                                                         : Content::nothing);
  }
  return table;
}

bool holds_serial_dates(const ListTable& table, std::size_t column) {
  return column < table.heading.names.size() &&
         has_name_word(table.heading.names[column], {"date", "datetime"}) &&
         is_in_serial_range(table, column);
}

bool may_hold_serial_times(const ListTable& table, std::size_t column) {
  const auto has_fraction = [&](const Row& row) {
    return std::fmod(number_in(table, row, column), 1) != 0;
  };
  return is_in_serial_range(table, column) && std::ranges::any_of(table.sample, has_fraction);
}

Roles konect_roles(const ListTable& table) {
  const bool dynamic = table.konect == "dynamic";
  const std::array usual{Role::source, Role::target, dynamic ? Role::event : Role::weight,
                         Role::time};
  Roles roles(std::max<std::size_t>(dynamic ? 4 : 2, table.heading.width), Role::skipped);
  std::copy_n(usual.begin(), std::min(usual.size(), roles.size()), roles.begin());
  return roles;
}

}  // namespace transnn::files
