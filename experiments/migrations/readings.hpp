#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "transnn/settings.hpp"

// A checkpoint knows its network only by a hash. This finds the keys that give that network again.
namespace transnn::program::migrations {

struct FoundReading {
  std::vector<Change> keys{};
  std::shared_ptr<const LoadedNetwork> loaded{};
  /// When the open spells ended, if there are any.
  std::optional<double> closing_time{};
  /// Whether today's reader neither takes that reading nor offers it as a choice.
  bool misread = false;
};

/// `run` is an experiment without a sweep, and `hash` its fingerprint's entry for the network.
/// `description` is that of its summary.json, or null.
std::optional<FoundReading> find_reading(const Experiment& run, const Value& hash, bool temporal,
                                         const Value& description, const Monitor& monitor);

}  // namespace transnn::program::migrations
