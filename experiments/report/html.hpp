#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "report/json.hpp"

// Users' text enters the page through `escape` or `label_html` alone. Every other argument of type
// string here is HTML.

namespace transnn::report {

/// A label as the page shows it: control characters spelled out, and cut after about 120 bytes.
std::string shown_label(std::string_view label);

std::string escape(std::string_view text);
std::string label_html(std::string_view label);
/// A setting's value as text: a string without its quotes, anything else as JSON.
std::string value_text(const Json& value);

/// With this many significant digits, but never fewer than those before the point. NaN is a dash.
std::string decimal(double value, int digits = 4);
std::string grouped(std::size_t count);
/// "1 node", "1,200 nodes".
std::string counted(std::size_t count, std::string_view noun);
std::string percent(double fraction, int digits = 3);
std::string range_text(double lower, double upper, int digits = 4);
/// "a", "a and b", "a, b and c".
std::string listed(const std::vector<std::string>& items);

using TableRow = std::vector<std::string>;

/// Each row is headed by its first cell. The first `text_columns` columns are aligned left.
std::string table_html(std::string_view id, const TableRow& header,
                       const std::vector<TableRow>& rows, std::size_t text_columns = 1);
std::string section_html(std::string_view id, std::string_view title, std::string_view body);
std::string note_html(std::string_view body);
/// Where the script puts a section's charts.
std::string charts_html(std::string_view id);

}  // namespace transnn::report
