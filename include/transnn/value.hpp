#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace transnn {

template <typename Item>
struct Named {
  std::string name{};
  Item value{};
  bool operator==(const Named&) const = default;
};

/// The item of this name, or null.
template <typename List>
auto find_named(List& list, std::string_view name) -> decltype(&list.front().value) {
  for (auto& entry : list) {
    if (entry.name == name) return &entry.value;
  }
  return nullptr;
}

/// What TOML or JSON can say: the value of a key before it has its type, or of a swept key.
class Value {
 public:
  using List = std::vector<Value>;
  using Entries = std::vector<Named<Value>>;

  Value() = default;
  Value(bool flag) : data_(flag) {}
  template <std::integral Whole>
  Value(Whole whole) : data_(static_cast<std::int64_t>(whole)) {}
  Value(double number) : data_(number) {}
  Value(std::string text) : data_(std::move(text)) {}
  Value(std::string_view text) : data_(std::string(text)) {}
  Value(const char* text) : data_(std::string(text)) {}
  Value(List list) : data_(std::move(list)) {}
  Value(Entries entries) : data_(std::move(entries)) {}

  /// The content if it is a `bool`, `std::int64_t`, `double`, `std::string`, `List` or `Entries`,
  /// as asked, and otherwise null.
  template <typename Kind>
  const Kind* as() const {
    return std::get_if<Kind>(&data_);
  }
  bool is_null() const { return data_.index() == 0; }
  /// Whole or not.
  std::optional<double> number() const;
  /// The entry of this name, or a null value.
  const Value& operator[](std::string_view name) const;
  /// Numbers are equal by value, whole or not.
  bool operator==(const Value& other) const;

 private:
  std::variant<std::monostate, bool, std::int64_t, double, std::string, List, Entries> data_;
};

/// `value` as TOML on one line.
std::string toml_text(const Value& value);

}  // namespace transnn
