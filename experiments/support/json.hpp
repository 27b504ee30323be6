#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <string_view>

namespace transnn::program {

/// Holds a setting's value as well as a summary.
using Json = nlohmann::ordered_json;

/// Never throws for text that is not UTF-8, as a file's name may be.
std::string json_text(const Json& value, int indent = -1);

/// CBOR, which keeps every double and any bytes of text.
std::string pack_json(const Json& value);
Json unpack_json(std::string_view bytes);

template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace transnn::program
