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

/// An array that lies in no other, or an object "nodes" whose keys are ids.
struct JsonList {
  std::string path{};  ///< Of the object that holds it, such as "graph/"; empty at the top.
  std::string key{};
};

using JsonRecordHandler = std::function<void(const JsonList&, const JsonRecord&)>;

/// Passes on the records of every list. It returns, by their paths, the other values that are
/// called "directed" or "type" or lie in an "edge_default". No tree is built. Throws `InputError`.
JsonRecord walk_json(std::string_view text, const NetworkBuilder& builder,
                     const JsonRecordHandler& on_record);

}  // namespace transnn::files
