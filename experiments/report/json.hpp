#pragma once

#include <cstddef>
#include <limits>
#include <string>

#include <nlohmann/json.hpp>

namespace transnn::report {

using Json = nlohmann::ordered_json;

/// Stands for an empty cell of a CSV file and for null in JSON.
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// Whether the key is there and not null.
inline bool has(const Json& object, const std::string& key) {
  return object.contains(key) && !object.at(key).is_null();
}

inline double number_at(const Json& object, const std::string& key) {
  return has(object, key) ? object.at(key).get<double>() : unknown;
}

inline std::size_t whole_at(const Json& object, const std::string& key) {
  return object.at(key).get<std::size_t>();
}

inline std::string text_at(const Json& object, const std::string& key) {
  return has(object, key) ? object.at(key).get<std::string>() : "";
}

inline bool flag_at(const Json& object, const std::string& key) {
  return has(object, key) && object.at(key).get<bool>();
}

/// Of a check, a run or a sweep.
inline bool is_violated(const Json& object) { return object.at("verdict") == "violated"; }

}  // namespace transnn::report
