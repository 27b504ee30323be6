#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "transnn/value.hpp"

namespace transnn::program {

/// An experiment's inputs by name, each as its value or, for contents, as "#" and a hash. No path
/// is among them, so files may move. A key that has its default is left out, so that a new key
/// moves no hash.
struct Fingerprint {
  /// What decides each trajectory. Counts can be continued only if these are the same.
  Value::Entries counts{};
  /// What else decides the result files.
  Value::Entries results{};

  std::uint64_t counts_hash() const;
  /// Of both parts.
  std::uint64_t results_hash() const;
  Value::Entries both() const;
};

/// The entry for `Plan::stride`, where that is above 1.
inline constexpr std::string_view stride_entry = "the stride of the steps counted";

/// Adds an entry, unless its value is null or the default of the key of this name.
void add_entry(Value::Entries& part, std::string name, Value value);

/// How a fingerprint holds contents with this hash.
Value contents_entry(std::uint64_t hash);

/// A phrase for each entry that differs, such as "sampling.seed is 2, not 1".
std::vector<std::string> differences(const Value::Entries& now, const Value::Entries& before);

}  // namespace transnn::program
