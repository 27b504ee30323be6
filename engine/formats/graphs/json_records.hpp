#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "network/builder.hpp"

namespace transnn::files {

/// An object or a plain value in a JSON array. The members of an object under "data" or
/// "attributes" count as its own, a plain value has the key "id", null is "NA", and an array is
/// written as Python writes a tuple.
struct JsonRecord {
  std::vector<std::pair<std::string, std::string>> values{};

  std::optional<std::string_view> find(std::string_view key) const {
    for (const auto& [name, value] : values) {
      if (name == key) return value;
    }
    return std::nullopt;
  }
};

/// Receives a record and the key of its array, which is empty for an array at the top.
using JsonRecordHandler = std::function<void(std::string_view, const JsonRecord&)>;

/// Passes on the records of every array that lies in no other, and returns the plain values that
/// lie in no array, the outermost first. No tree is built. Throws `InputError`.
JsonRecord walk_json(std::string_view text, const NetworkBuilder& builder,
                     const JsonRecordHandler& on_record);

}  // namespace transnn::files
