#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <mutex>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

namespace transnn::receding {

/// Remembers the values of a pure function, in bounded memory, for many threads at once.
class ActionCache {
 public:
  /// `entry_bytes` is the length of a key and its value together. A shard stays locked while it
  /// solves, so there are many more of them than threads.
  ActionCache(std::size_t bytes, std::size_t entry_bytes)
      : shards_(std::clamp<std::size_t>(bytes / footprint(entry_bytes) / 16, 1, 1021)),
        generation_entries_(bytes / footprint(entry_bytes) / shards_.size() / 2) {}

  /// The value of `key`, from `solve` unless it is remembered. A second thread that asks for the
  /// same key waits for the first, so `solve` must not call the cache.
  std::string find_or_solve(const std::string& key, const std::function<std::string()>& solve) {
    if (generation_entries_ == 0) return solve();
    Shard& shard = shards_[std::hash<std::string>()(key) % shards_.size()];
    const std::lock_guard lock(shard.mutex);
    if (const auto found = shard.recent.find(key); found != shard.recent.end())
      return found->second;
    auto older = shard.older.extract(key);
    std::string value = older ? std::move(older.mapped()) : solve();
    if (shard.recent.size() == generation_entries_) shard.older = std::exchange(shard.recent, {});
    shard.recent.emplace(key, value);
    return value;
  }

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
