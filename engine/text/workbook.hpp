#pragma once

#include <functional>
#include <string>

#include "text/archive.hpp"
#include "text/members.hpp"

namespace transnn::files {

/// The file by which an archive is known for an .xlsx workbook (ECMA-376's SpreadsheetML).
inline constexpr std::string_view workbook_index = "xl/workbook.xml";

/// The sheet that `choose` picks, as CSV with a line for each row. The likely sheets are those that
/// are neither hidden nor empty. A date is written as 2024-01-31 09:30:00, and a formula as its
/// stored result. Throws `InputError`.
std::string read_sheet(const Archive& archive, const std::function<std::size_t(Members)>& choose);

}  // namespace transnn::files
