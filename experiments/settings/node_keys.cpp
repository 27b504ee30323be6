#include "settings/node_keys.hpp"

#include <algorithm>

#include "settings/members.hpp"

namespace transnn::program {
namespace {

// A node may be labelled "by" or "values", and then has a number.
bool says_by(const Value& table) {
  const auto* by = table["by"].as<std::string>();
  return (by != nullptr && !parse_timed_chance(*by)) ||
         table["values"].as<Value::Entries>() != nullptr;
}

// An entry beside `values` counts as one of them, so that { by = "role", NUR = 2 } works too.
ValuesBy values_by(const Value& table) {
  ValuesBy result;
  Value::Entries beside;
  const bool structured = says_by(table);
  for (const auto& [name, value] : expect<Value::Entries>(table)) {
    if (structured && name == "by") {
      result.by = expect<std::string>(value);
    } else if (name == "values" && value.as<Value::Entries>() != nullptr) {
      result.values = from_value<std::vector<Named<StepChance>>>(value);
    } else if (name == "default") {
      result.fallback = from_value<StepChance>(value);
    } else {
      beside.push_back({name, value});
    }
  }
  const bool may_repeat = !result.values.empty();
  for (const auto& [name, value] : beside) {
    StepChance* known = may_repeat ? find_named(result.values, name) : nullptr;
    if (known == nullptr) known = &result.values.emplace_back(Named<StepChance>{name}).value;
    *known = from_value<StepChance>(value);
  }
  return result;
}

template <typename Values>
Value by_table(const std::string& by, const Values& values, Value fallback) {
  Value::Entries table;
  if (!by.empty()) table.push_back({"by", by});
  if (!values.empty()) table.push_back({"values", to_value(values)});
  if (!fallback.is_null()) table.push_back({"default", std::move(fallback)});
  return table;
}

// Of a variant whose first alternative stands for no value.
template <typename Variant>
Value held_value(const Variant& variant) {
  return std::visit(
      []<typename Held>(const Held& held) -> Value {
        if constexpr (std::same_as<Held, std::monostate>) {
          return {};
        } else if constexpr (std::same_as<Held, SelfLoops>) {
          return self_loops_word;
        } else if constexpr (std::same_as<Held, PerTime>) {
          return held.text;
        } else if constexpr (std::same_as<Held, ValuesBy>) {
          return by_table(held.by, held.values, to_value(held.fallback));
        } else {
          return to_value(held);
        }
      },
      variant);
}

}  // namespace

Value Convert<NodeValues>::to(const NodeValues& values, bool /*by_place*/) {
  return held_value(values);
}

void Convert<NodeValues>::from(const Value& value, NodeValues& values) {
  const auto is_number = [](const Named<Value>& entry) { return entry.value.number().has_value(); };
  const auto* text = value.as<std::string>();
  if (value.is_null()) {
    values = std::monostate{};
  } else if (value.number()) {
    values = from_value<double>(value);
  } else if (value == self_loops_word) {
    values = SelfLoops{};
  } else if (text != nullptr) {
    values = parse_timed_chance(*text) ? NodeValues(PerTime{*text}) : std::filesystem::path(*text);
  } else if (std::ranges::all_of(expect<Value::Entries>(value), is_number)) {
    values = from_value<std::vector<Named<double>>>(value);
  } else {
    values = values_by(value);
  }
}

Value Convert<NodeSet>::to(const NodeSet& nodes, bool /*by_place*/) { return held_value(nodes); }

void Convert<NodeSet>::from(const Value& value, NodeSet& nodes) {
  if (value.is_null()) {
    nodes = std::monostate{};
  } else if (value.as<std::string>() != nullptr) {
    nodes = from_value<std::filesystem::path>(value);
  } else if (value.as<Value::List>() != nullptr) {
    nodes = from_value<std::vector<std::string>>(value);
  } else {
    nodes = from_value<AttributeMatch>(value);
  }
}

Value Convert<MixingKeys>::to(const MixingKeys& mixing, bool /*by_place*/) {
  return by_table(mixing.by, mixing.values, to_value(mixing.fallback));
}

void Convert<MixingKeys>::from(const Value& value, MixingKeys& mixing) {
  FieldReader read{value};
  read.later("by", mixing.by);
  read.later("values", mixing.values);
  read.later("default", mixing.fallback);
}

Value Convert<StepFactors>::to(const StepFactors& factors, bool /*by_place*/) {
  return held_value(factors);
}

void Convert<StepFactors>::from(const Value& value, StepFactors& factors) {
  if (value.as<std::string>() != nullptr) {
    factors = from_value<std::filesystem::path>(value);
  } else if (value.number()) {
    factors = std::vector{from_value<double>(value)};
  } else {
    factors = from_value<std::vector<double>>(value);
  }
}

Key with_parts(Key key) {
  const auto part = [&](std::string_view name, Kind kind, std::vector<Key> parts = {}) {
    Key inner{{.limits = key.limits}, std::string(name), key.meaning, kind};
    inner.parts = std::move(parts);
    return inner;
  };
  const Kind amount = key.per_step ? Kind::chance : Kind::number;
  const Key each = part(any_name, amount);
  if (key.kind == Kind::node_values || key.kind == Kind::layer_values) {
    key.parts = {part("by", Kind::text), part("values", amount, {each}), part("default", amount),
                 each};
  } else if (key.kind == Kind::mixing) {
    key.parts = {part("by", Kind::text),
                 part("values", Kind::table, {part(any_name, Kind::table, {each})}),
                 part("default", amount)};
  } else if (key.kind == Kind::node_set) {
    key.parts = {part(any_name, Kind::attribute_values)};
  }
  return key;
}

}  // namespace transnn::program
