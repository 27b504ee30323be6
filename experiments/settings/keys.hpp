#pragma once

#include <filesystem>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/error.hpp"
#include "transnn/settings.hpp"

// The one table of an experiment's keys. Parsing, suggestions, help, the manual's table,
// experiment.toml and the fingerprint follow it.
namespace transnn::program {

enum class Kind {
  flag,
  flag_or_auto,
  flag_or_labels,
  flag_or_whole,
  number,
  whole,
  wholes,
  span,       ///< A whole number of steps, or text such as "6 h".
  real_span,  ///< Likewise, but it need not be whole.
  chance,     ///< A probability for each step, or text such as "0.2 per day".
  choice,
  choices,
  text,
  path,
  labels,
  labels_or_none,  ///< The empty list is a value too.
  links,
  range,             ///< [low, high]
  node_values,       ///< A number, a table of them by label or attribute, or a file.
  layer_values,      ///< A number, or a table of them by layer.
  node_set,          ///< A list of labels, a file of them, or a table of attributes to match.
  attribute_values,  ///< One or several that an attribute is to match.
  mixing,
  order,         ///< A list of labels, a file of them, or a word.
  trigger,       ///< A table of its parts, or a function.
  step_factors,  ///< A list of numbers, or a file.
  time,          ///< A number, or a span or date as text.
  step_values,   ///< A file, a list of rows by step, or a table of columns by label.
  rows,          ///< A file, or a list of its rows.
  table,         ///< Nothing but its parts.
};

/// What a key's value decides. Saved counts are continued only under the same network and counts.
enum class Decides {
  network,  ///< Which network is loaded, and by that the counts.
  counts,   ///< The trajectories on that network.
  results,  ///< Only how many are drawn, and what is made of them.
};

/// The experiments in which a key has a meaning.
enum class Scope {
  any,
  named_network,  ///< Any network but one in memory.
  generated,
  file,
  file_or_links,
  named_process,  ///< Without model.states.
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
  /// The words that it takes. Values by node take them beside numbers and files.
  std::vector<std::string> choices{};
  /// Keys of one group exclude each other.
  std::string_view group{};
  /// What holds where the key has no value, in words.
  std::string_view unset{};
  /// As in `KeyHelp`.
  std::string_view detail{};
  /// Its parts are keys in their own right, each of which remembers its own line.
  bool is_section = false;
  /// It also takes false, which removes what it would otherwise replace.
  bool is_removable = false;
  /// Of values by node or layer: each is a chance for one step, so it may be "p per day".
  bool per_step = false;
};

/// The name of a part that stands for every name that a user chooses.
inline constexpr std::string_view any_name = "*";

/// Whether `text` is this choice or part. One that ends in ".NAME" stands for any name there.
inline bool fits_name(std::string_view text, std::string_view name) {
  if (!name.ends_with(".NAME")) return text == name;
  return text.size() > name.size() - 4 && text.starts_with(name.substr(0, name.size() - 4));
}

/// A row of the table, or a part of one's value.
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
  Decides decides = Decides::counts;
  /// The entries that its value may have if that is a table. They may have parts in turn, and
  /// `find_key` makes a key of each, such as model.recovery.ann.
  std::vector<Key> parts{};
  /// The name of the row that holds the value.
  std::string row{};

  std::string_view table() const { return std::string_view(name).substr(0, name.find('.')); }
  std::string_view leaf() const { return std::string_view(name).substr(name.find('.') + 1); }
  bool takes_file() const {
    return kind == Kind::path || kind == Kind::node_values || kind == Kind::step_values ||
           kind == Kind::node_set || kind == Kind::order || kind == Kind::step_factors ||
           kind == Kind::rows;
  }
  /// Whether it takes a number, so that it can be swept over a range, or fitted.
  bool takes_range() const {
    return kind == Kind::number || kind == Kind::whole || kind == Kind::node_values ||
           kind == Kind::layer_values || kind == Kind::step_factors || kind == Kind::time ||
           kind == Kind::span || kind == Kind::real_span || kind == Kind::chance;
  }
  /// Whether this value of it is the name of a file.
  bool names_file(const Value& value) const;
  /// The part for an entry of this name, or null.
  const Key* part(std::string_view entry) const;
};

/// Whether `name` is `outer`, or that of something within it.
inline bool is_within(std::string_view name, std::string_view outer) {
  return name.starts_with(outer) && (name.size() == outer.size() || name[outer.size()] == '.');
}

/// What stands before the name of a key that is swept.
inline constexpr std::string_view sweep_prefix = "sweep.";

/// Every key, in the order of experiment.toml.
const std::vector<Key>& keys();

/// Where a value was given.
struct Origin {
  std::string where{};             ///< Such as "ward.toml:7" or "--recovery".
  std::filesystem::path folder{};  ///< What its relative paths start from.

  [[noreturn]] void refuse(std::string key, std::string problem,
                           std::vector<Remedy> remedies = {}) const {
    throw InputError(Refusal{where, std::move(key), std::move(problem), std::move(remedies)});
  }
};

/// The row whose value this name is, or is a part of. Null if there is none.
const Key* find_row(std::string_view name, std::span<const Key> rows = keys());

/// A row, or a part of one. Throws `InputError`, with a suggestion, unless there is such a key.
Key find_key(std::string_view name, const Origin& origin = {}, std::span<const Key> rows = keys());

/// The rules of a row or of a part of one, which neither get nor set it. Null if there is none.
const Key* find_rules(std::string_view name, std::span<const Key> rows = keys());

/// `value` with what `replace` gives for the name of each file in it or in its parts.
Value with_files(const Key& key, const Value& value,
                 const std::function<std::string(const std::string&)>& replace);

/// What to write in place of an entry for which `key` has no part.
std::string part_suggestion(const Key& key, std::string_view entry);

/// `value` in the key's one form: paths absolute, labels as text, whole numbers as integers.
/// Throws `InputError` if the key cannot have it.
Value checked_value(const Key& key, const Value& value, const Origin& origin);

}  // namespace transnn::program
