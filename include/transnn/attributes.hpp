#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/network.hpp"
#include "transnn/value.hpp"

// Finds a network's attributes and layers by the names that users give. For an unknown name, each
// function throws an `InputError` which says that `key` gave it, and suggests one that is near.
namespace transnn {

/// The nodes, parted by the values of an attribute.
struct Groups {
  std::string attribute{};
  /// Its distinct values, sorted by `label_less`.
  std::vector<std::string> names{};
  /// Each node's place in `names`, or `no_group` if it has no value.
  Grouping of_node{};
};

Groups groups_of(const Attribute& attribute);
Groups groups_by(const Network& network, std::string_view attribute, std::string_view key);

/// The place of `name` in `groups.names`. "7" also finds "7.0", and "true" finds "TRUE".
std::uint32_t require_group(const Groups& groups, std::string_view name, std::string_view key);

/// Each node's value as a number, and NaN where it has none. Other text is refused.
std::vector<double> attribute_numbers(const Network& network, std::string_view attribute,
                                      std::string_view key);

/// For each attribute, the values of which a node must have one.
using AttributeMatch = std::vector<Named<std::vector<std::string>>>;

/// The nodes that match in every attribute, ascending. It is refused if none does.
std::vector<Node> matching_nodes(const Network& network, const AttributeMatch& match,
                                 std::string_view key);

/// The place of `name` in `network.layer_names`.
std::uint8_t require_layer(const Network& network, std::string_view name, std::string_view key);

}  // namespace transnn
