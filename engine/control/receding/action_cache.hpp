#pragma once

#include <cstddef>
#include <functional>
#include <mutex>
#include <string>
#include <unordered_map>
#include <vector>

namespace transnn::receding {

/// Remembers the values of a pure function, in bounded memory, for many threads at once.
class ActionCache {
 public:
  /// `entry_bytes` is the length of a key and its value together.
  ActionCache(std::size_t bytes, std::size_t entry_bytes);

  /// The value of `key`, from `solve` unless it is remembered. A second thread that asks for the
  /// same key waits for the first, so `solve` must not call the cache.
  std::string find_or_solve(const std::string& key, const std::function<std::string()>& solve);

  /// The memory that an entry takes, with the map's and the allocator's share.
  static std::size_t footprint(std::size_t entry_bytes) { return entry_bytes + 160; }

 private:
  using Entries = std::unordered_map<std::string, std::string>;
  /// When `recent` is full it replaces `older`, so what was not asked for in between is forgotten.
  struct Shard {
    std::mutex mutex;
    Entries recent;
    Entries older;
  };

  std::vector<Shard> shards_;
  std::size_t generation_entries_;
};

}  // namespace transnn::receding
