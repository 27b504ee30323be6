#pragma once

#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "support/json.hpp"

// The one table of an experiment's keys. Parsing, suggestions, help and experiment.toml follow it.
namespace transnn::program {

enum class Kind {
  flag,
  flag_or_auto,
  number,
  whole,
  choice,
  choices,
  text,
  path,
  labels,
  links,
  range,        ///< [low, high]
  node_values,  ///< A probability, a table of them by label, or a file.
};

/// Which networks a key describes.
enum class Scope { any, generated, file, file_or_links };

struct Limits {
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();
  bool strict = false;  ///< The ends themselves are out.
};

struct Key {
  std::string name{};
  std::string_view meaning{};
  Kind kind = Kind::flag;
  Limits limits{};
  std::vector<std::string> choices{};
  /// Null where there is none, or where it depends on the network.
  Json fallback{};
  /// Keys of one group exclude each other.
  std::string_view group{};
  Scope scope = Scope::any;

  std::string_view table() const { return std::string_view(name).substr(0, name.find('.')); }
};

/// Every key, in the order of experiment.toml.
const std::vector<Key>& keys();

/// Where a value was given.
struct Origin {
  std::string where{};             ///< Such as "ward.toml:7" or "--recovery".
  std::filesystem::path folder{};  ///< What its relative paths start from.
};

/// Throws `InputError`, with a suggestion, unless there is such a key.
const Key& find_key(std::string_view name, const Origin& origin = {});

/// `value` in the key's one form: paths absolute, labels as text, whole numbers as integers.
/// Throws `InputError` if the key cannot have it.
Json checked_value(const Key& key, const Json& value, const Origin& origin);

}  // namespace transnn::program
