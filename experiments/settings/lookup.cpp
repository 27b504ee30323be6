#include <fmt/format.h>

#include <algorithm>

#include "settings/functions.hpp"
#include "settings/keys.hpp"
#include "settings/measure_keys.hpp"
#include "support/words.hpp"
#include "transnn/text.hpp"

namespace transnn {
namespace program {
namespace {

// The right word may be under the wrong table, so the words after the dot are compared too.
std::string key_suggestion(std::string_view name, std::span<const Key> rows) {
  const std::string_view table = name.substr(0, name.find('.'));
  const std::string_view given = name.substr(name.find('.') + 1);
  std::vector<std::string> tables;
  std::vector<std::string> leaves;
  std::vector<std::string> siblings;
  for (const Key& key : rows) {
    if (tables.empty() || tables.back() != key.table()) tables.emplace_back(key.table());
    leaves.emplace_back(key.leaf());
    if (table == key.table()) siblings.push_back(leaves.back());
  }
  const auto with_leaf = [&](std::string_view leaf) {
    std::vector<std::string> found;
    for (const Key& key : rows) {
      if (key.leaf() == leaf) found.push_back(key.name);
    }
    return found;
  };
  std::vector<std::string> near = with_leaf(given);
  const auto nearest = nearest_name(given, siblings.empty() ? leaves : siblings);
  if (near.empty() && nearest) {
    near =
        siblings.empty() ? with_leaf(*nearest) : std::vector{fmt::format("{}.{}", table, *nearest)};
  }
  if (!near.empty()) return "did you mean " + listed(near, "or") + "?";
  if (!siblings.empty()) return "that table has " + listed(siblings, "and");
  tables.emplace_back("sweep");
  return "keys are written table.key, and the tables are " + listed(tables, "and");
}

// A null value removes the entry, and a table without entries is null.
Value with_entry(const Value& table, const std::string& name, const Value& value) {
  const auto* known = table.as<Value::Entries>();
  Value::Entries entries = known != nullptr ? *known : Value::Entries();
  Value* entry = find_named(entries, name);
  (entry != nullptr ? *entry : entries.emplace_back(Named<Value>{name}).value) = value;
  std::erase_if(entries, [](const Named<Value>& own) { return own.value.is_null(); });
  return entries.empty() ? Value() : Value(std::move(entries));
}

// A part is read and written through the value of the key that holds it.
Key part_key(const Key& outer, const Key& part, const std::string& entry) {
  Key key = part;
  key.name = outer.name + "." + entry;
  key.row = outer.row;
  key.scope = outer.scope;
  key.group = outer.group;
  key.decides = outer.decides;
  key.get = [get = outer.get, entry](const Experiment& experiment) -> Value {
    return get(experiment)[entry];
  };
  key.set = [outer, entry](Experiment& experiment, const Value& value) {
    const Value whole = outer.get(experiment);
    if (whole.is_null() || whole.as<Value::Entries>() != nullptr) {
      outer.set(experiment, with_entry(whole, entry, value));
    } else if (!value.is_null()) {
      Origin{}.refuse(outer.name,
                      fmt::format("{} is {}, which is no table to set {} in", outer.name,
                                  toml_text(whole).substr(0, 100), entry),
                      {advice("remove it first"), advice("give the whole table")});
    }
  };
  return key;
}

// The entry of `key` with which `rest` begins. A node's label may have dots of its own, and any
// name may have a decimal point.
std::string_view first_entry(const Key& key, std::string_view rest) {
  // A prior is named after a whole key.
  if (key.name == "fit") {
    const std::size_t last = rest.rfind('.');
    return key.parts.front().part(rest.substr(last + 1)) != nullptr ? rest.substr(0, last) : rest;
  }
  std::size_t end = rest.find('.');
  const Key* part = key.part(rest.substr(0, end));
  if (part != nullptr && part->name == any_name && part->parts.empty()) return rest;
  while (key.is_section && end < rest.size() - 1 && rest[end + 1] >= '0' && rest[end + 1] <= '9') {
    end = rest.find('.', end + 1);
  }
  return rest.substr(0, end);
}

}  // namespace

bool Key::names_file(const Value& value) const {
  const auto* text = value.as<std::string>();
  return takes_file() && text != nullptr && !names_function(value) &&
         std::ranges::find(choices, *text) == choices.end() &&
         !(kind == Kind::node_values && parse_timed_chance(*text)) &&
         (kind != Kind::order || is_order_file(*text));
}

const Key* Key::part(std::string_view entry) const {
  const auto found = std::ranges::find_if(parts, [&](const Key& inner) {
    return fits_name(entry, inner.name) || inner.name == any_name;
  });
  return found != parts.end() ? &*found : nullptr;
}

const Key* find_row(std::string_view name, std::span<const Key> rows) {
  const auto found =
      std::ranges::find_if(rows, [&](const Key& row) { return is_within(name, row.name); });
  return found != rows.end() ? &*found : nullptr;
}

Key find_key(std::string_view name, const Origin& origin, std::span<const Key> rows) {
  const Key* row = find_row(name, rows);
  if (row == nullptr)
    origin.refuse("", fmt::format("unknown key {}; {}", name.substr(0, 200),
                                  key_suggestion(name.substr(0, 200), rows)));
  Key key = *row;
  while (key.name.size() < name.size()) {
    const std::string_view entry = first_entry(key, name.substr(key.name.size() + 1));
    const Key* part = key.part(entry);
    if (part == nullptr)
      origin.refuse(
          "", fmt::format("unknown key {}; {}", name.substr(0, 200), part_suggestion(key, entry)));
    key = part_key(key, *part, std::string(entry));
  }
  return key;
}

const Key* find_rules(std::string_view name, std::span<const Key> rows) {
  const Key* key = find_row(name, rows);
  for (std::size_t end = key != nullptr ? key->name.size() : 0;
       key != nullptr && end < name.size();) {
    const std::string_view entry = first_entry(*key, name.substr(end + 1));
    key = key->part(entry);
    end += 1 + entry.size();
  }
  return key;
}

Value with_files(const Key& key, const Value& value,
                 const std::function<std::string(const std::string&)>& replace) {
  if (key.names_file(value)) return replace(*value.as<std::string>());
  if (key.parts.empty() || value.as<Value::Entries>() == nullptr) return value;
  Value::Entries entries = *value.as<Value::Entries>();
  for (auto& [name, inner] : entries) {
    if (const Key* part = key.part(name)) inner = with_files(*part, inner, replace);
  }
  return entries;
}

std::string part_suggestion(const Key& key, std::string_view entry) {
  if (key.parts.empty()) return key.name + " takes one value";
  std::vector<std::string> names;
  for (const Key& part : key.parts) names.push_back(part.name);
  return suggestion(entry, names);
}

}  // namespace program

std::vector<KeyHelp> experiment_keys() {
  std::vector<KeyHelp> all;
  for (const program::Key& key : program::documented_keys()) {
    const char* scope = key.scope == program::Scope::generated ? "for a generator: " : "";
    all.push_back({key.name, scope + std::string(key.meaning), key.choices,
                   key.fallback.is_null() ? std::string(key.unset) : toml_text(key.fallback),
                   std::string(key.detail)});
  }
  return all;
}

}  // namespace transnn
