#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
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
  layer,
};

/// One a column.
using Roles = std::vector<Role>;

inline std::string role_name(Role role) {
  return std::string(column_roles[static_cast<std::size_t>(role)]);
}

/// Whether a role is source.NAME or target.NAME. Such a column is `Role::skipped` for the links.
inline bool describes_end(std::string_view role) {
  return (role.starts_with("source.") || role.starts_with("target.")) && role.size() > 7;
}

/// The columns that have this role.
std::vector<std::size_t> columns_with(const Roles& roles, Role role);

/// As `network.columns` lists them.
std::vector<std::string> role_names_of(const Roles& roles);

/// The same for columns with these `names`, of which some may describe an end.
std::vector<std::string> role_texts(std::span<const std::string> names, const Roles& roles,
                                    const NetworkBuilder& builder);

inline bool has_columns(const ReadOptions& options) {
  return !options.columns.empty() || !options.named_columns.empty();
}

/// From `network.columns`, in either form, for columns with these `names`. A graph's attributes
/// have no `ends`. Throws `InputError`.
Roles stated_roles(std::span<const std::string> names, const NetworkBuilder& builder, bool ends);

/// Gives the role `weight` to the column that `network.weight_column` names, and to no other.
/// Returns whether that key is set. Throws `InputError`.
bool take_weight_column(Roles& roles, std::span<const std::string> names,
                        const NetworkBuilder& builder);

/// Gives the role `layer` to the column that `network.layer_column` names, and to no other. Without
/// that key or `network.columns`, it goes to a free one that is called so. Throws `InputError`.
void take_layer_column(Roles& roles, std::span<const std::string> names,
                       const NetworkBuilder& builder);

/// Enters the columns in the builder's reading, with a notice of those skipped. Of these, the ones
/// for which `holds_numbers` is true could be the weights.
void record_columns(std::span<const std::string> names, const Roles& roles,
                    const std::function<bool(std::size_t)>& holds_numbers, NetworkBuilder& builder);

/// What a word such as "Directed" says; none for any other word.
std::optional<Way> parse_way(std::string_view word);

/// True for a word such as "+" or "up" by which a link appears, and false for "-" or "down".
std::optional<bool> parse_event(std::string_view word);

/// The roles of a graph's link attributes, as a header's names give them, entered in the builder's
/// reading. Throws `InputError`.
Roles attribute_roles(std::span<const std::string> names, NetworkBuilder& builder);

}  // namespace transnn::files
