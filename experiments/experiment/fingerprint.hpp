#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "experiment/source.hpp"
#include "transnn/make_model.hpp"

namespace transnn::program {

struct Experiment;

/// An experiment's inputs by name, each as its value or, for contents, as "#" and a hash. No path
/// is among them, so files may move.
struct Fingerprint {
  /// What decides each trajectory. Counts can be continued only if these are the same.
  Json counts = Json::object();
  /// What else decides the result files.
  Json results = Json::object();

  std::uint64_t counts_hash() const;
  /// Of both parts.
  std::uint64_t results_hash() const;
};

Fingerprint fingerprint_of(const Experiment& experiment, const Source& source,
                           const ModelSettings& model);

/// How a fingerprint holds contents with this hash.
Json contents_entry(std::uint64_t hash);

/// A phrase for each entry that differs, such as "sampling.seed is 2, not 1".
std::vector<std::string> differences(const Json& now, const Json& before);

}  // namespace transnn::program
