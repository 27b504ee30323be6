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

/// Whether a fingerprint with this entry for its network may be of `network`.
bool has_hash(const Network& network, const Value& hash);

/// The labels of a file that has something which was read otherwise with the same labels: missing
/// durations or weights, GEXF's ends, a zone's times, rows that begin with "#". Empty for any
/// other.
std::vector<std::string> unchanged_labels(Experiment run, const Monitor& monitor);

/// `run` is an experiment without a sweep, and `hash` its fingerprint's entry for the network.
/// `description` is that of its summary.json, or null.
std::optional<FoundReading> find_reading(const Experiment& run, const Value& hash, bool temporal,
                                         const Value& description, const Monitor& monitor);

}  // namespace transnn::program::migrations
