// Remembers the receding policy's u_k(x), so that each step and state is solved once.

#include "control/receding/action_cache.hpp"

#include <algorithm>
#include <utility>

namespace transnn::receding {

// A shard stays locked while it solves, so there are many more of them than threads.
ActionCache::ActionCache(std::size_t bytes, std::size_t entry_bytes)
    : shards_(std::clamp<std::size_t>(bytes / footprint(entry_bytes) / 16, 1, 1021)),
      generation_entries_(bytes / footprint(entry_bytes) / shards_.size() / 2) {}

std::string ActionCache::find_or_solve(const std::string& key,
                                       const std::function<std::string()>& solve) {
  if (generation_entries_ == 0) return solve();
  Shard& shard = shards_[std::hash<std::string>()(key) % shards_.size()];
  const std::lock_guard lock(shard.mutex);
  if (const auto found = shard.recent.find(key); found != shard.recent.end()) return found->second;
  auto older = shard.older.extract(key);
  std::string value = older ? std::move(older.mapped()) : solve();
  if (shard.recent.size() == generation_entries_) shard.older = std::exchange(shard.recent, {});
  shard.recent.emplace(key, value);
  return value;
}

}  // namespace transnn::receding
