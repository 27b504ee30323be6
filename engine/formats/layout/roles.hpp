#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "network/builder.hpp"

namespace transnn::files {

/// What a column of a list holds, in the order of `column_roles`.
enum class Role : std::uint8_t {
  source,
  target,
  weight,
  time,  ///< Two such columns are a date and a time of day, and so are two of `end`.
  direction,
  skipped,
  end,
  duration,
  tie,    ///< Says whether the row is a link at all.
  alter,  ///< Each such cell is the target of a link of its own.
  event,  ///< Says whether the link appears or vanishes.
  day,
  hour,
  month,
  year,
  intervals,  ///< Gephi's list of the intervals for which a link exists.
};

/// One a column.
using Roles = std::vector<Role>;

inline std::string role_name(Role role) {
  return std::string(column_roles[static_cast<std::size_t>(role)]);
}

/// The columns that have this role.
std::vector<std::size_t> columns_with(const Roles& roles, Role role);

/// As `network.columns` would give them.
std::string describe_roles(const Roles& roles);

/// From `network.columns`. Throws `InputError`.
Roles roles_from_options(const ReadOptions& options);

/// What a word such as "Directed" says; none for any other word.
std::optional<Way> parse_way(std::string_view word);

/// True for a word such as "+" or "up" by which a link appears, and false for "-" or "down".
std::optional<bool> parse_event(std::string_view word);

/// The column or attribute that `network.weight_column` names, or else that is called a weight.
/// Throws `InputError`, for the file `name`, if that key names none of them.
std::optional<std::size_t> choose_weight(std::span<const std::string> names,
                                         const ReadOptions& options, std::string_view name);

/// The roles of a graph's link attributes by their names: at most one each of `weight`, `time`, and
/// `end` or `duration`, and else `skipped`. It enters them in the builder's reading, with the
/// attributes that could be weights and a notice of those skipped. Throws `InputError`.
Roles attribute_roles(std::span<const std::string> names, NetworkBuilder& builder);

}  // namespace transnn::files
