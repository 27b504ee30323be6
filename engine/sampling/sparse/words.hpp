// The sparse mode hashes many words in a loop of its own, which vector instructions take in a
// fraction of the time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "sampling/block.hpp"
#include "sampling/streams.hpp"

namespace transnn::sampling {

/// Entries go through the stages of a step this many at a time, which fits the first cache.
inline constexpr std::size_t chunk_entries = 512;

/// Replaces each value by its `mix`.
void mix_all(std::span<std::uint64_t> values);
/// Writes `word_at(key, entry)` for each entry.
void write_words(std::uint64_t key, std::span<const NodeLane> entries, std::uint64_t* words);

/// Calls `visit(chunk, words)` for each chunk of the entries, with each one's own word.
[[gnu::always_inline]] inline void for_each_chunk(std::span<const NodeLane> entries, StreamKey key,
                                                  auto visit) {
  std::uint64_t words[chunk_entries];
  while (!entries.empty()) {
    const std::span<const NodeLane> chunk = entries.first(std::min(entries.size(), chunk_entries));
    entries = entries.subspan(chunk.size());
    write_words(key.state, chunk, words);
    visit(chunk, words);
  }
}

}  // namespace transnn::sampling
