#pragma once

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "support/json.hpp"

// Typed values to a `Value` and back. A struct lists its members once, for both directions, in
//   template <typename Visit> void fields(Struct&, Visit& visit)
// and an enum its names in `names_of(Enum)`. Any other type specialises `Convert`.
namespace transnn::program {

template <typename Type>
struct Convert;

/// With `by_place`, structs become lists, which are a third of the size. Such a list stays
/// readable as long as members are only ever appended.
template <typename Type>
Value to_value(const Type& typed, bool by_place = false) {
  return Convert<Type>::to(typed, by_place);
}

/// Throws `Damaged` for a value of another type.
template <typename Type>
Type from_value(const Value& value) {
  Type typed{};
  Convert<Type>::from(value, typed);
  return typed;
}

template <typename Kind>
const Kind& expect(const Value& value) {
  if (const Kind* content = value.as<Kind>()) return *content;
  throw Damaged("it has " + json_text(value).substr(0, 60) + " in the place of another value");
}

struct FieldWriter {
  static constexpr bool reads = false;
  bool by_place;
  Value::Entries entries{};

  template <typename Member>
  void operator()(std::string_view name, Member& member) {
    entries.push_back({std::string(name), to_value(member, by_place)});
  }
  /// A member that a stored value may lack.
  template <typename Member>
  void later(std::string_view name, Member& member) {
    (*this)(name, member);
  }
  /// A member that is left out when it is empty.
  template <typename Member>
  void optional(std::string_view name, std::optional<Member>& member) {
    if (member || by_place) (*this)(name, member);
  }
  /// An optional struct whose members stand among its owner's. One of them is called `mark`.
  template <typename Member>
  void group(std::string_view mark, std::optional<Member>& member) {
    if (by_place) return (*this)(mark, member);
    if (member) fields(*member, *this);
  }
};

struct FieldReader {
  static constexpr bool reads = true;
  const Value& source;
  bool by_place = source.as<Value::List>() != nullptr;
  std::size_t place = 0;

  template <typename Member>
  void operator()(std::string_view name, Member& member) {
    const Value* value = next(name);
    if (value == nullptr) throw Damaged("it lacks " + std::string(name));
    Convert<Member>::from(*value, member);
  }
  template <typename Member>
  void later(std::string_view name, Member& member) {
    if (const Value* value = next(name)) Convert<Member>::from(*value, member);
  }
  template <typename Member>
  void optional(std::string_view name, std::optional<Member>& member) {
    later(name, member);
  }
  template <typename Member>
  void group(std::string_view mark, std::optional<Member>& member) {
    if (by_place) return later(mark, member);
    if (next(mark) != nullptr) fields(member.emplace(), *this);
  }

  const Value* next(std::string_view name) {
    const auto* list = source.as<Value::List>();
    if (list == nullptr) return find_named(expect<Value::Entries>(source), name);
    return place < list->size() ? &(*list)[place++] : nullptr;
  }
};

template <typename Type>
struct Convert {
  static Value to(const Type& typed, bool by_place) {
    if constexpr (std::is_enum_v<Type>) {
      return names_of(typed).at(static_cast<std::size_t>(typed));
    } else if constexpr (std::is_same_v<Type, double>) {
      return std::isnan(typed) ? Value() : Value(typed);
    } else if constexpr (std::is_same_v<Type, std::filesystem::path>) {
      return typed.string();
    } else if constexpr (std::is_convertible_v<Type, Value>) {
      return typed;
    } else {
      FieldWriter writer{by_place};
      fields(const_cast<Type&>(typed), writer);  // The writer changes nothing.
      if (!by_place) return std::move(writer.entries);
      Value::List list;
      for (Named<Value>& entry : writer.entries) list.push_back(std::move(entry.value));
      return list;
    }
  }

  static void from(const Value& value, Type& typed) {
    if constexpr (std::is_enum_v<Type>) {
      const auto names = names_of(typed);
      const auto found = std::find(names.begin(), names.end(), expect<std::string>(value));
      if (found == names.end()) throw Damaged("it has the unknown word " + json_text(value));
      typed = static_cast<Type>(found - names.begin());
    } else if constexpr (std::is_same_v<Type, double>) {
      typed = value.is_null() ? std::numeric_limits<double>::quiet_NaN()
                              : (value.number() ? *value.number() : expect<double>(value));
    } else if constexpr (std::is_same_v<Type, bool>) {
      typed = expect<bool>(value);
    } else if constexpr (std::is_integral_v<Type>) {
      if (!std::in_range<Type>(expect<std::int64_t>(value))) {
        throw Damaged("the number " + json_text(value) + " is out of range");
      }
      typed = static_cast<Type>(expect<std::int64_t>(value));
    } else if constexpr (std::is_same_v<Type, Value>) {
      typed = value;
    } else if constexpr (std::is_convertible_v<std::string, Type>) {
      typed = expect<std::string>(value);
    } else {
      FieldReader reader{value};
      fields(typed, reader);
    }
  }
};

template <typename Item>
struct Convert<std::optional<Item>> {
  static Value to(const std::optional<Item>& typed, bool by_place) {
    return typed ? to_value(*typed, by_place) : Value();
  }
  static void from(const Value& value, std::optional<Item>& typed) {
    typed = value.is_null() ? std::nullopt : std::optional(from_value<Item>(value));
  }
};

template <typename Item>
struct Convert<std::vector<Item>> {
  static Value to(const std::vector<Item>& typed, bool by_place) {
    Value::List list;
    list.reserve(typed.size());
    for (const Item& item : typed) list.push_back(to_value(item, by_place));
    return list;
  }
  static void from(const Value& value, std::vector<Item>& typed) {
    typed.clear();
    for (const Value& item : expect<Value::List>(value)) typed.push_back(from_value<Item>(item));
  }
};

template <typename Item>
struct Convert<std::vector<Named<Item>>> {
  static Value to(const std::vector<Named<Item>>& typed, bool by_place) {
    Value::Entries entries;
    for (const auto& [name, item] : typed) entries.push_back({name, to_value(item, by_place)});
    return entries;
  }
  static void from(const Value& value, std::vector<Named<Item>>& typed) {
    typed.clear();
    for (const auto& [name, item] : expect<Value::Entries>(value)) {
      typed.push_back({name, from_value<Item>(item)});
    }
  }
};

}  // namespace transnn::program
