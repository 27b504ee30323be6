#include "transnn/value.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/json.hpp"

namespace transnn {
namespace {

std::string quoted_for_toml(const std::string& text) {
  // JSON's escapes are TOML's, but for the delete character.
  std::string quoted = program::json_text(text);
  for (std::size_t at = 0; (at = quoted.find('\x7f', at)) != quoted.npos;) {
    quoted.replace(at, 1, "\\u007f");
  }
  return quoted;
}

}  // namespace

std::optional<double> Value::number() const {
  if (const auto* whole = as<std::int64_t>()) return static_cast<double>(*whole);
  if (const auto* real = as<double>()) return *real;
  return std::nullopt;
}

const Value& Value::operator[](std::string_view name) const {
  static const Value nothing;
  const Value* found = as<Entries>() != nullptr ? find_named(*as<Entries>(), name) : nullptr;
  return found != nullptr ? *found : nothing;
}

bool Value::operator==(const Value& other) const {
  if (data_.index() == other.data_.index()) return data_ == other.data_;
  return number().has_value() && number() == other.number();
}

std::string toml_text(const Value& value) {
  if (const auto* text = value.as<std::string>()) return quoted_for_toml(*text);
  if (const auto* real = value.as<double>()) return fmt::format("{}", *real);
  std::vector<std::string> parts;
  if (const auto* list = value.as<Value::List>()) {
    for (const Value& item : *list) parts.push_back(toml_text(item));
    return fmt::format("[{}]", fmt::join(parts, ", "));
  }
  if (const auto* entries = value.as<Value::Entries>()) {
    for (const auto& [name, item] : *entries) {
      parts.push_back(quoted_for_toml(name) + " = " + toml_text(item));
    }
    return fmt::format("{{ {} }}", fmt::join(parts, ", "));
  }
  return program::json_text(value);
}

}  // namespace transnn
