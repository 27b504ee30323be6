#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "settings/keys.hpp"

// TOML syntax. Both functions throw `InputError` for nesting past `max_nesting`.
namespace transnn::program {

struct TomlEntry {
  std::string name{};  ///< Such as "model.steps" or "sweep.model.steps".
  Value value{};
  std::size_t line = 0;
};

/// The entries of an experiment file in the order written, one for each of `rows` that it has. An
/// empty table is an entry of its own. Throws `InputError` for bad syntax.
std::vector<TomlEntry> parse_toml(std::string_view text, std::string_view file_name,
                                  std::span<const Key> rows = keys());

/// One value, if `text` is one. `where` stands for it in messages.
std::optional<Value> parse_toml_value(std::string_view text, std::string_view where);

}  // namespace transnn::program
