#pragma once

#include <array>

#include "settings/keys.hpp"
#include "settings/node_keys.hpp"
#include "support/convert.hpp"

// How each type of member of an `Experiment` is written as a key's value.
namespace transnn {

inline std::array<std::string_view, 3> names_of(Weights /*any*/) {
  return {"ignore", "exposure", "scale"};
}

inline std::array<std::string_view, processes.size() + 1> names_of(Process /*any*/) {
  std::array<std::string_view, processes.size() + 1> names;
  for (std::size_t place = 0; place < names.size(); ++place) {
    names[place] = row_of(static_cast<Process>(place)).name;
  }
  return names;
}

inline std::array<std::string_view, 3> names_of(Noise /*any*/) {
  return {"poisson", "binomial", "negative-binomial"};
}

namespace program {

template <>
struct Convert<When> {
  static Value to(When when, bool /*by_place*/) {
    return when == When::automatic ? Value("auto") : Value(when == When::always);
  }
  static void from(const Value& value, When& when) {
    when = value == "auto" ? When::automatic : expect<bool>(value) ? When::always : When::never;
  }
};

template <typename Meaning>
struct Convert<NumberOrText<Meaning>> {
  static Value to(const NumberOrText<Meaning>& given, bool /*by_place*/) {
    if (!given.text.empty()) return given.text;
    const double number = given.number;
    const bool whole = number == std::floor(number) && std::abs(number) < 0x1p53;
    return whole ? Value(static_cast<std::int64_t>(number)) : Value(number);
  }
  static void from(const Value& value, NumberOrText<Meaning>& given) {
    const auto* text = value.as<std::string>();
    given = text != nullptr ? NumberOrText<Meaning>(*text) : from_value<double>(value);
  }
};

template <>
struct Convert<WeightRange> {
  static Value to(const WeightRange& range, bool /*by_place*/) {
    return Value::List{range.low, range.high};
  }
  static void from(const Value& value, WeightRange& range) {
    const auto ends = from_value<std::vector<double>>(value);
    range = {ends.at(0), ends.at(1)};
  }
};

template <>
struct Convert<LabelledLink> {
  static Value to(const LabelledLink& link, bool /*by_place*/) {
    Value::List cells{link.source, link.target};
    if (link.weight || link.time) cells.emplace_back(link.weight.value_or(1));
    if (link.time) cells.emplace_back(*link.time);
    if (link.time && link.end) cells.emplace_back(*link.end);
    return cells;
  }
  static void from(const Value& value, LabelledLink& link) {
    FieldReader cells{value};
    cells("the source", link.source);
    cells("the target", link.target);
    for (auto* number : {&link.weight, &link.time, &link.end}) cells.later("", *number);
  }
};

/// The table role -> names.
template <>
struct Convert<std::vector<Column>> {
  static Value to(const std::vector<Column>& columns, bool /*by_place*/) {
    std::vector<Named<std::vector<std::string>>> table;
    for (const Column& column : columns) {
      if (find_named(table, column.role) == nullptr) table.push_back({column.role});
      find_named(table, column.role)->push_back(column.name);
    }
    return to_value(table);
  }
  static void from(const Value& value, std::vector<Column>& columns) {
    for (const auto& [role, names] : expect<Value::Entries>(value)) {
      for (const Value& name : expect<Value::List>(names)) {
        columns.push_back({expect<std::string>(name), role});
      }
    }
  }
};

using FlagOrLabels = decltype(OutputKeys::nodes);

template <>
struct Convert<FlagOrLabels> {
  static Value to(const FlagOrLabels& nodes, bool /*by_place*/) {
    return std::visit([](const auto& held) { return to_value(held); }, nodes);
  }
  static void from(const Value& value, FlagOrLabels& nodes) {
    if (const auto* flag = value.as<bool>()) {
      nodes = *flag;
    } else {
      nodes = from_value<std::vector<std::string>>(value);
    }
  }
};

template <>
struct Convert<HowMany> {
  static Value to(const HowMany& count, bool /*by_place*/) {
    return std::visit([](auto held) { return Value(held); }, count);
  }
  static void from(const Value& value, HowMany& count) {
    const auto* flag = value.as<bool>();
    count = flag != nullptr ? HowMany(*flag) : HowMany(expect<std::int64_t>(value));
  }
};

template <typename Member, typename Type>
concept Holds = std::same_as<Member, Type> || std::same_as<Member, std::optional<Type>>;

template <typename Member>
constexpr Kind kind_of(bool has_choices) {
  using Labels = std::vector<std::string>;
  if (Holds<Member, bool>) return Kind::flag;
  if (Holds<Member, double>) return Kind::number;
  if (Holds<Member, std::vector<std::uint32_t>>) return Kind::wholes;
  if (Holds<Member, Span>) return Kind::span;
  if (Holds<Member, StepChance>) return Kind::chance;
  if (Holds<Member, When>) return Kind::flag_or_auto;
  if (Holds<Member, FlagOrLabels>) return Kind::flag_or_labels;
  if (Holds<Member, HowMany>) return Kind::flag_or_whole;
  if (Holds<Member, NodeValues>) return Kind::node_values;
  if (Holds<Member, NodeSet>) return Kind::node_set;
  if (Holds<Member, MixingKeys>) return Kind::mixing;
  if (Holds<Member, StepFactors>) return Kind::step_factors;
  if (Holds<Member, Value::Entries>) return Kind::table;
  if (Holds<Member, WeightRange>) return Kind::range;
  if (Holds<Member, std::filesystem::path>) return Kind::path;
  if (Holds<Member, std::vector<LabelledLink>>) return Kind::links;
  if (std::same_as<Member, Labels>) return has_choices ? Kind::choices : Kind::labels;
  if (Holds<Member, Labels>) return Kind::labels_or_none;
  if (has_choices) return Kind::choice;
  return Holds<Member, std::string> ? Kind::text : Kind::whole;
}

/// The key of the member that `at` finds.
template <typename Member>
Key member_key(std::string_view name, Member& (*at)(Experiment&), Decides decides,
               std::string_view meaning, KeyRules rules = {}) {
  if constexpr (std::is_enum_v<Member> && !std::same_as<Member, When>) {
    const auto names = names_of(Member{});
    if (rules.choices.empty()) rules.choices = std::vector<std::string>(names.begin(), names.end());
  }
  Key key =
      with_parts({rules, std::string(name), meaning, kind_of<Member>(!rules.choices.empty())});
  key.decides = decides;
  key.get = [at](const Experiment& experiment) {
    const Member& member = at(const_cast<Experiment&>(experiment));  // It only finds the member.
    if constexpr (requires { member.empty(); }) {
      if (member.empty()) return Value();
    }
    return to_value(member);
  };
  Experiment fresh;
  key.fallback = key.get(fresh);
  key.set = [at, initial = at(fresh)](Experiment& experiment, const Value& value) {
    at(experiment) = value.is_null() ? initial : from_value<Member>(value);
  };
  return key;
}

/// A key of this `kind` for two members. `other` holds the values of the types `Forms`.
template <typename... Forms>
Key either_key(Kind kind, Key key, const Key& other) {
  key.kind = kind;
  key.get = [first = key.get, second = other.get,
             fallback = key.fallback](const Experiment& experiment) {
    Value value = first(experiment);
    if (value != fallback) return value;
    Value other_form = second(experiment);
    return other_form.is_null() ? value : other_form;
  };
  key.set = [first = key.set, second = other.set](Experiment& experiment, const Value& value) {
    const bool is_other = ((value.as<Forms>() != nullptr) || ...);
    first(experiment, is_other ? Value() : value);
    second(experiment, is_other ? value : Value());
  };
  return key;
}

}  // namespace program
}  // namespace transnn
