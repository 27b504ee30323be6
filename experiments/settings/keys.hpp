#pragma once

#include <filesystem>
#include <functional>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/settings.hpp"

// The one table of an experiment's keys. Parsing, suggestions, help, the manual's table and
// experiment.toml follow it.
namespace transnn::program {

enum class Kind {
  flag,
  flag_or_auto,
  flag_or_labels,
  number,
  whole,
  choice,
  choices,
  text,
  path,
  labels,
  labels_or_none,  ///< The empty list is a value too.
  links,
  range,        ///< [low, high]
  node_values,  ///< A probability, a table of them by label, or a file.
};

/// The experiments in which a key has a meaning.
enum class Scope {
  any,
  named_network,  ///< Any network but one in memory.
  generated,
  file,
  file_or_links,
  no_immunity,
  immunity,
  latency,
  waning,
};

struct Limits {
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();
  bool strict = false;  ///< The ends themselves are out.
};

struct KeyRules {
  Scope scope = Scope::any;
  Limits limits{};
  std::vector<std::string> choices{};
  /// Keys of one group exclude each other.
  std::string_view group{};
  /// What holds where the key has no value, in words.
  std::string_view unset{};
};

struct Key : KeyRules {
  std::string name{};
  std::string_view meaning{};
  Kind kind = Kind::flag;
  /// Null where the key is not set.
  std::function<Value(const Experiment&)> get{};
  /// Takes what `checked_value` returns. Null restores the default.
  std::function<void(Experiment&, const Value&)> set{};
  /// What `get` gives for a new experiment.
  Value fallback{};

  std::string_view table() const { return std::string_view(name).substr(0, name.find('.')); }
  std::string_view leaf() const { return std::string_view(name).substr(name.find('.') + 1); }
  bool takes_file() const { return kind == Kind::path || kind == Kind::node_values; }
};

/// Every key, in the order of experiment.toml.
const std::vector<Key>& keys();

/// Where a value was given.
struct Origin {
  std::string where{};             ///< Such as "ward.toml:7" or "--recovery".
  std::filesystem::path folder{};  ///< What its relative paths start from.

  /// `message` with the place in front, if that is known.
  std::string says(const std::string& message) const {
    return where.empty() ? message : where + ": " + message;
  }
};

/// Throws `InputError`, with a suggestion, unless there is such a key.
const Key& find_key(std::string_view name, const Origin& origin = {});

/// `value` in the key's one form: paths absolute, labels as text, whole numbers as integers.
/// Throws `InputError` if the key cannot have it.
Value checked_value(const Key& key, const Value& value, const Origin& origin);

}  // namespace transnn::program
