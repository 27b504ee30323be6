#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/characters.hpp"

namespace transnn::files {

/// The value of up to 18 digits and nothing else. Readers call it for every cell, and GCC would
/// stop inlining it in a large unit.
[[gnu::always_inline]] inline std::optional<std::uint64_t> parse_digits(std::string_view text) {
  if (text.empty() || text.size() > 18) return std::nullopt;
  std::uint64_t value = 0;
  for (const char c : text) {
    if (!is_digit(c)) return std::nullopt;
    value = value * 10 + static_cast<std::uint64_t>(c - '0');
  }
  return value;
}

/// A number as programs write it, in any locale: "-.5", "+1e-3", "inf", "nan".
std::optional<double> parse_number(std::string_view text);

/// Also as spreadsheets write it: "0,5" and "30%". `decimal_comma` says that the file is known to
/// use decimal commas. What may be grouped thousands instead is no number: "1,234" without it, and
/// "1.234" with it.
std::optional<double> parse_cell_number(std::string_view text, bool decimal_comma);

/// Whether `text` may be thousands grouped by `mark`, as "1,234" may.
bool may_be_grouped(std::string_view text, char mark);

/// Whether `text` is what a spreadsheet shows for a failed formula.
inline bool is_spreadsheet_error(std::string_view text) {
  return is_one_of(text, {"#N/A", "#DIV/0!", "#REF!", "#NAME?", "#VALUE!", "#NUM!", "#NULL!"});
}

/// A number in a file whose decimal mark is known, so that the other mark groups thousands.
std::optional<double> parse_marked_number(std::string_view text, char decimal_mark);

/// TRUE or FALSE, as R, Python and spreadsheets write them.
std::optional<bool> parse_logical(std::string_view text);

/// Whether `text` says that there is no value, as "", "NA" and "nan" do.
bool is_not_available(std::string_view text);

}  // namespace transnn::files
