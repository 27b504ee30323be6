#include "plan/node_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "model/probability.hpp"
#include "network/spellings.hpp"
#include "settings/keys.hpp"
#include "transnn/table_files.hpp"

namespace transnn::program {
namespace {

using files::excerpt;

/// The most values of an attribute that model.mixing may name.
constexpr std::size_t max_mixing_groups = 4096;

// A flat table is one by label, or by layer. Its entry "default" is the default, unless that is one
// of the `names`.
std::optional<ValuesBy> as_values_by(const NodeValues& given, std::span<const std::string> names) {
  std::optional<ValuesBy> table;
  if (const auto* whole = std::get_if<ValuesBy>(&given)) return *whole;
  const auto* flat = std::get_if<std::vector<Named<double>>>(&given);
  if (flat == nullptr) return table;
  table.emplace();
  for (const auto& [name, value] : *flat) {
    if (name == "default" && !find_node(names, name)) {
      table->fallback = value;
    } else {
      table->values.push_back({name, value});
    }
  }
  return table;
}

std::vector<double> single_value(const NodeValues& given, const StepLength& step,
                                 std::string_view key) {
  if (const auto* number = std::get_if<double>(&given)) return {*number};
  if (const auto* timed = std::get_if<PerTime>(&given)) {
    return {chance_in_step(timed->text, step, key)};
  }
  return {};
}

// A value for each of `count` places, with NaN where the table has none.
template <typename Find>
std::vector<double> spread(const ValuesBy& table, std::size_t count, const StepLength& step,
                           std::string_view key, const Find& place_of) {
  std::vector<double> values(count, std::nan(""));
  for (const auto& [name, value] : table.values) {
    values[place_of(name)] = chance_in_step(value, step, key);
  }
  return values;
}

std::vector<bool> are_given(std::span<const double> values) {
  std::vector<bool> given;
  for (const double value : values) given.push_back(!std::isnan(value));
  return given;
}

// Replaces each NaN. `describe` says what the place is that has no value.
template <typename Describe>
void fill_gaps(std::vector<double>& values, const ValuesBy& table, std::optional<double> missing,
               const StepLength& step, std::string_view key, const Describe& describe) {
  if (table.fallback) missing = chance_in_step(*table.fallback, step, key);
  for (std::size_t place = 0; place < values.size(); ++place) {
    if (!std::isnan(values[place])) continue;
    if (!missing) {
      refuse_key(key, "has no value for " + describe(place),
                 {advice("give it one"), {{{fmt::format("{}.default", key)}}, "for all others"}});
    }
    values[place] = *missing;
  }
}

std::vector<double> own_numbers(const Network& network, const std::string& attribute,
                                std::string_view key, double most) {
  std::vector<double> numbers = attribute_numbers(network, attribute, key);
  for (std::size_t node = 0; node < numbers.size(); ++node) {
    if (!(numbers[node] < 0 || numbers[node] > most)) continue;
    refuse_key(key,
               fmt::format("takes the attribute {}, which is {} for the node {}; it must lie "
                           "between 0 and {}",
                           excerpt(attribute), numbers[node], excerpt(network.labels[node]), most),
               {{{{fmt::format("{}.values", key)}}, "to a number for each of its values"}});
  }
  return numbers;
}

std::vector<double> by_attribute(const NodeReader& read, const ValuesBy& table,
                                 std::string_view key, double most) {
  if (table.values.empty()) return own_numbers(read.network, table.by, key, most);
  const Groups groups = groups_by(read.network, table.by, key);
  const std::vector<double> of_group =
      spread(table, groups.names.size(), read.step, key,
             [&](const std::string& name) { return require_group(groups, name, key); });
  require_each_spelling(groups.names, are_given(of_group), key);
  std::vector<double> values;
  values.reserve(groups.of_node.size());
  for (const std::uint32_t group : groups.of_node) {
    values.push_back(group == no_group ? std::nan("") : of_group[group]);
  }
  return values;
}

std::string node_with_attribute(const Network& network, std::size_t node, const std::string& name) {
  std::string label = "the node " + excerpt(network.labels[node]);
  const auto attribute = std::ranges::find(network.attributes, name, &Attribute::name);
  if (attribute == network.attributes.end()) return label;
  const std::string& value = attribute->values[node];
  return fmt::format("{}, whose {} is {}", label, excerpt(name),
                     value.empty() ? "not known" : excerpt(value));
}

}  // namespace

std::vector<double> NodeReader::values(const NodeValues& given, std::string_view key,
                                       std::optional<double> missing, double most) const {
  if (const std::optional<ValuesBy> table = as_values_by(given, network.labels)) {
    std::vector<double> numbers =
        table->by.empty()
            ? spread(*table, network.labels.size(), step, key,
                     [&](const std::string& label) { return require_node(network, label, key); })
            : by_attribute(*this, *table, key, most);
    fill_gaps(numbers, *table, missing, step, key,
              [&](std::size_t node) { return node_with_attribute(network, node, table->by); });
    return numbers;
  }
  const auto* file = std::get_if<std::filesystem::path>(&given);
  if (file == nullptr) return single_value(given, step, key);
  if (exists(*file)) {
    const Key* rules = find_rules(key);
    return read_node_values(*file, network.labels, missing, &notices, encoding, most,
                            rules != nullptr && rules->per_step ? &step : nullptr);
  }
  const std::string name = file->filename().string();
  Remedy remedy = advice("give a number such as 0.2, without quotes, or a node,value file");
  if (std::ranges::count(network.attributes, name, &Attribute::name) > 0) {
    remedy = {{{std::string(key), toml_text(Value::Entries{{"by", name}})}}, "for that attribute"};
  }
  refuse_key(
      key,
      fmt::format("is \"{}\", which is no number, and there is no file {}", name, file->string()),
      {remedy});
}

std::vector<double> NodeReader::layer_values(const NodeValues& given, std::string_view key,
                                             std::optional<double> missing) const {
  const std::vector<std::string>& names = network.layer_names;
  const std::optional<ValuesBy> table = as_values_by(given, names);
  if (!table) return single_value(given, step, key);
  if (!table->by.empty() && table->by != "layer") {
    refuse_key(key, fmt::format("is by {}, but it can differ only by layer", excerpt(table->by)),
               {{{{fmt::format("{}.by", key), R"("layer")"}}},
                advice("let nodes differ by model.susceptibility, infectivity or mixing")});
  }
  std::vector<double> numbers =
      spread(*table, std::max<std::size_t>(1, names.size()), step, key,
             [&](const std::string& name) { return require_layer(network, name, key); });
  require_each_spelling(names, are_given(numbers), key);
  fill_gaps(numbers, *table, missing, step, key, [&](std::size_t layer) {
    return names.empty() ? "any layer" : "the layer " + excerpt(names[layer]);
  });
  return numbers;
}

std::optional<std::vector<Node>> NodeReader::list(const NodeSet& given,
                                                  std::string_view key) const {
  if (const auto* match = std::get_if<AttributeMatch>(&given)) {
    return matching_nodes(network, *match, key);
  }
  if (const auto* file = std::get_if<std::filesystem::path>(&given)) {
    if (exists(*file)) return read_node_set(*file, network.labels, &notices, encoding);
    const std::string name = file->filename().string();
    const Remedy as_label{{{std::string(key), toml_text(Value::List{name})}}, "for that node"};
    refuse_key(
        key, fmt::format("is {}, and there is no file {}", excerpt(name), file->string()),
        {find_node(network.labels, name)
             ? as_label
             : advice(R"(give a file, a list of labels, or values such as { role = "A" })")});
  }
  const auto* labels = std::get_if<std::vector<std::string>>(&given);
  if (labels == nullptr) return std::nullopt;
  std::vector<Node> nodes;
  std::vector<bool> listed(network.labels.size());
  for (const std::string& label : *labels) {
    const Node node = require_node(network, label, key);
    if (!listed[node]) nodes.push_back(node);
    listed[node] = true;
  }
  return nodes;
}

std::optional<std::vector<Node>> NodeReader::set(const NodeSet& given, std::string_view key) const {
  std::optional<std::vector<Node>> nodes = list(given, key);
  if (nodes) std::ranges::sort(*nodes);
  return nodes;
}

// The groups that the table does not name are one, so that there may be very many of them.
Mixing NodeReader::mixing(const MixingKeys& given, std::string_view key) const {
  if (given.by.empty() || given.values.empty()) {
    refuse_key(key, given.by.empty() ? "lacks by" : "lacks values",
               {advice(R"(write it as { by = "role", values = { NUR = { PAT = 3 } } })")});
  }
  const Groups groups = groups_by(network, given.by, key);
  std::vector<std::uint32_t> rows(groups.names.size());
  std::uint32_t count = 1;
  const auto row_of = [&](const std::string& name) {
    std::uint32_t& row = rows[require_group(groups, name, key)];
    if (row == 0) row = count++;
    return row;
  };
  std::vector<Link> entries;
  for (const auto& [source, targets] : given.values) {
    for (const auto& [target, factor] : targets) {
      entries.push_back({row_of(source), row_of(target), factor});
    }
  }
  require_each_spelling(groups.names, {rows.begin(), rows.end()}, key);
  if (count - 1 > max_mixing_groups) {
    refuse_key(key,
               fmt::format("names {} groups, and the limit is {}", count - 1, max_mixing_groups),
               {advice("give the links weights or layers")});
  }
  Mixing result{.factors = Table<double>(count, count, given.fallback.value_or(1))};
  for (const Link& entry : entries) result.factors(entry.source, entry.target) = entry.weight;
  for (const std::uint32_t group : groups.of_node) {
    result.groups.push_back(group == no_group ? 0 : rows[group]);
  }
  return result;
}

}  // namespace transnn::program
