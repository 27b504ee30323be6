#include "sampling/draws1/random_start.hpp"

#include <algorithm>
#include <pcg_random.hpp>
#include <vector>

#include "base/parallel.hpp"
#include "sampling/alias_table.hpp"

namespace transnn::sampling::draws1 {
namespace {

/// Uniform in [0, bound), by Lemire's multiplication with rejection.
std::size_t uniform_below(pcg64& random, std::uint64_t bound) {
  while (true) {
    const WideWord scaled = static_cast<WideWord>(random()) * bound;
    const auto fraction = static_cast<std::uint64_t>(scaled);
    if (fraction >= bound || fraction >= -bound % bound) {
      return static_cast<std::size_t>(scaled >> 64);
    }
  }
}

/// Floyd's sampling of `count` nodes, for each of the 64 trajectories of one word.
void choose_for_word(std::size_t count, StreamKey key, std::vector<std::uint64_t>& chosen) {
  pcg64 random(key.state, key.stream);
  std::fill(chosen.begin(), chosen.end(), 0);
  for (std::size_t last = chosen.size() - count; last < chosen.size(); ++last) {
    for (std::uint64_t bit = 1; bit != 0; bit <<= 1) {
      const std::size_t node = uniform_below(random, last + 1);
      chosen[(chosen[node] & bit) != 0 ? last : node] |= bit;
    }
  }
}

}  // namespace

void choose_start(std::size_t count, StreamKey key, const BitRow& trajectories, BlockState& state,
                  const Monitor& monitor) {
  const std::size_t nodes = state.nodes();
  const bool choose_healthy = count > nodes / 2;
  const std::uint64_t flip = choose_healthy ? ~std::uint64_t{0} : 0;
  for_ranges(nodes, 4096, [&](std::size_t first, std::size_t last) {
    for (std::size_t node = first; node < last; ++node) {
      state.storage(node) = zero_row;
      state.mark(node, true);
    }
  });
  // Eight words share a cache line, so one thread takes them all.
  for_ranges(row_words, nodes < 1024 ? row_words : 8, [&](std::size_t first, std::size_t last) {
    std::vector<std::uint64_t> chosen(nodes);
    for (std::size_t word = first; word < last; ++word) {
      if (trajectories.words[word] == 0) continue;
      monitor.poll();
      choose_for_word(choose_healthy ? nodes - count : count, child_key(key, word), chosen);
      for (std::size_t node = 0; node < nodes; ++node) {
        const std::uint64_t infected = (chosen[node] ^ flip) & trajectories.words[word];
        if (infected != 0) state.storage(node).words[word] = infected;
      }
    }
  });
}

}  // namespace transnn::sampling::draws1
