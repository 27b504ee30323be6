#include "transnn/attributes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "base/messages.hpp"
#include "model/probability.hpp"
#include "network/spellings.hpp"
#include "text/numbers.hpp"
#include "transnn/text.hpp"

namespace transnn {
namespace {

// Programs differ in how they write a number or a flag.
bool means_the_same(std::string_view left, std::string_view right) {
  if (const auto number = files::parse_number(left)) return number == files::parse_number(right);
  const std::optional<bool> flag = files::parse_logical(left);
  return flag && flag == files::parse_logical(right);
}

std::optional<std::size_t> find_spelling(std::span<const std::string> known,
                                         std::string_view name) {
  if (const std::optional<Node> place = find_node(known, name)) return place;
  const auto is_alike = [name](const std::string& other) { return means_the_same(name, other); };
  if (std::ranges::count_if(known, is_alike) != 1) return std::nullopt;
  return static_cast<std::size_t>(std::ranges::find_if(known, is_alike) - known.begin());
}

[[noreturn]] void refuse_attribute(const Network& network, std::string_view name,
                                   std::string_view key) {
  const std::string problem = fmt::format("names the attribute {}, but the nodes of {} have",
                                          files::excerpt(name), network.origin);
  if (network.attributes.empty()) {
    refuse_key(key, problem + " none",
               {{{{"network.node_list"}}, "to a table of the nodes that has such a column"},
                {{{"network.attributes"}}, "to name the columns of one that has no header"},
                {{{"network.columns"}},
                 fmt::format("with the roles source.{0} and target.{0}", terminal_safe(name))}});
  }
  std::vector<std::string> names;
  names.reserve(network.attributes.size());
  for (const Attribute& attribute : network.attributes) names.push_back(attribute.name);
  refuse_key(key, fmt::format("{} only {}{}", problem, files::excerpts(names, 12),
                              files::label_suggestion(name, names)));
}

const Attribute& require_attribute(const Network& network, std::string_view name,
                                   std::string_view key) {
  auto found = std::ranges::find(network.attributes, name, &Attribute::name);
  const auto is_alike = [plain = files::lower(name)](const Attribute& attribute) {
    return files::lower(attribute.name) == plain;
  };
  if (std::ranges::count_if(network.attributes, is_alike) == 1) {
    found = std::ranges::find_if(network.attributes, is_alike);
  }
  if (found == network.attributes.end()) refuse_attribute(network, name, key);
  const std::string fault =
      found->values.size() == network.labels.size() || !found->fault.empty()
          ? found->fault
          : fmt::format("it has {} for {}", files::counted(found->values.size(), "value"),
                        files::counted(network.labels.size(), "node"));
  if (fault.empty()) return *found;
  refuse_key(key, fmt::format("names the attribute {}, but {}", files::excerpt(name), fault),
             {advice("give each node one value")});
}

}  // namespace

void require_each_spelling(std::span<const std::string> names, const std::vector<bool>& named,
                           std::string_view key) {
  const bool combining = std::ranges::any_of(
      names, [](const std::string& name) { return files::contains(name, "\xCC"); });
  const auto look = [combining](std::string_view name) {
    return files::look_of(name.substr(0, name.size() - (name.ends_with(".0") ? 2 : 0)), combining);
  };
  std::unordered_map<std::string, std::string_view> looks;
  for (std::size_t place = 0; place < names.size(); ++place) {
    if (named[place]) looks.emplace(look(names[place]), names[place]);
  }
  for (std::size_t place = 0; place < names.size(); ++place) {
    const auto twin = named[place] ? looks.end() : looks.find(look(names[place]));
    if (twin == looks.end()) continue;
    refuse_key(key,
               fmt::format("names {} but not {}, which the network also has",
                           files::excerpt(twin->second), files::excerpt(names[place])),
               {advice("spell them alike there"), advice("name both"),
                advice("give the nodes by their labels")});
  }
}

Groups groups_of(const Attribute& attribute) {
  std::unordered_map<std::string_view, std::uint32_t> places;
  Groups groups{.attribute = attribute.name};
  for (const std::string& value : attribute.values) {
    if (places.try_emplace(value, no_group).second && !value.empty()) groups.names.push_back(value);
  }
  std::ranges::sort(groups.names, label_less);
  for (std::uint32_t place = 0; place < groups.names.size(); ++place) {
    places[groups.names[place]] = place;
  }
  groups.of_node.reserve(attribute.values.size());
  for (const std::string& value : attribute.values) groups.of_node.push_back(places[value]);
  return groups;
}

Groups groups_by(const Network& network, std::string_view attribute, std::string_view key) {
  return groups_of(require_attribute(network, attribute, key));
}

std::uint32_t require_group(const Groups& groups, std::string_view name, std::string_view key) {
  if (const auto place = find_spelling(groups.names, name)) {
    return static_cast<std::uint32_t>(*place);
  }
  refuse_key(key, fmt::format("names {}, but the attribute {} has only the values {}{}",
                              files::excerpt(name), files::excerpt(groups.attribute),
                              files::excerpts(groups.names, 12),
                              files::label_suggestion(name, groups.names)));
}

std::vector<double> attribute_numbers(const Network& network, std::string_view attribute,
                                      std::string_view key) {
  const std::vector<std::string>& values = require_attribute(network, attribute, key).values;
  std::vector<double> numbers(values.size(), std::nan(""));
  for (std::size_t node = 0; node < values.size(); ++node) {
    if (values[node].empty()) continue;
    const std::optional<double> number = files::parse_cell_number(values[node], false);
    if (!number) {
      refuse_key(key, fmt::format("needs numbers, but the attribute {} is {} for the node {}",
                                  files::excerpt(attribute), files::excerpt(values[node]),
                                  files::excerpt(network.labels[node])));
    }
    numbers[node] = *number;
  }
  return numbers;
}

std::vector<Node> matching_nodes(const Network& network, const AttributeMatch& match,
                                 std::string_view key) {
  std::vector<Node> nodes(network.labels.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  for (const auto& [attribute, values] : match) {
    const Groups groups = groups_by(network, attribute, key);
    std::vector<bool> wanted(groups.names.size());
    for (const std::string& value : values) wanted[require_group(groups, value, key)] = true;
    require_each_spelling(groups.names, wanted, key);
    std::erase_if(nodes, [&](Node node) {
      return groups.of_node[node] == no_group || !wanted[groups.of_node[node]];
    });
  }
  if (nodes.empty()) refuse_key(key, "matches no node, since none has all of those values");
  return nodes;
}

std::uint8_t require_layer(const Network& network, std::string_view name, std::string_view key) {
  const std::vector<std::string>& names = network.layer_names;
  if (const auto place = find_spelling(names, name)) return static_cast<std::uint8_t>(*place);
  const std::string problem =
      fmt::format("names the layer {}, but {} has", files::excerpt(name), network.origin);
  if (names.empty()) {
    refuse_key(key, problem + " no layers",
               {{{{"network.layer_column"}}, "to the column or attribute that holds them"},
                {{{"network.columns"}}, "with the role layer"},
                {{{"network.layers"}}, "to a file for each"}});
  }
  refuse_key(key, fmt::format("{} only {}{}", problem, files::excerpts(names, 12),
                              files::label_suggestion(name, names)));
}

}  // namespace transnn
