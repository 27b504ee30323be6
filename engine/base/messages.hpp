#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/error.hpp"

namespace transnn::files {

/// Throws `InputError` with the place "file:line", or "file" for line 0.
[[noreturn]] void refuse(std::string_view file, std::size_t line, std::string_view problem,
                         std::vector<Remedy> remedies = {});

/// The whole of `text` as a TOML string, for the value of a `Setting`.
std::string toml_string(std::string_view text);
std::string toml_list(std::span<const std::string> texts);

/// `text` in quotes and on one line, cut short if it is long.
std::string excerpt(std::string_view text);

/// The first few of `texts` as excerpts, with commas between.
std::string excerpts(std::span<const std::string> texts, std::size_t most = 8);

/// "1 row", "2 rows".
std::string counted(std::size_t count, std::string_view noun);

/// "; did you mean ...?" for a likely misspelling of one of `known`, else nothing.
std::string suggestion(std::string_view name, std::span<const std::string> known);

/// As `suggestion`, for a node that is not among `labels`. A label that looks the same comes first.
std::string label_suggestion(std::string_view label, std::span<const std::string> labels);

/// The line, from 1, on which the byte at `offset` stands.
std::size_t line_at(std::string_view text, std::size_t offset);

}  // namespace transnn::files
