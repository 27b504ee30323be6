#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/json.hpp"

// TOML syntax, to and from `Json` values.
namespace transnn::program {

struct TomlEntry {
  std::string name{};  ///< "table.key"; in the table sweep, "sweep.table.key".
  Json value{};
  std::size_t line = 0;
};

/// The entries of an experiment file in the order written. An empty table is an entry of its own.
/// Throws `InputError` for bad syntax.
std::vector<TomlEntry> parse_toml(std::string_view text, std::string_view file_name);

/// One value, if `text` is one.
std::optional<Json> parse_toml_value(std::string_view text);

/// `value` on one line.
std::string toml_value(const Json& value);

}  // namespace transnn::program
