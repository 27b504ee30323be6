// Keyed random streams. A stream is named by what it decides, never by the thread or the policy
// that draws from it. So counts do not depend on the threads, and policies get common random
// numbers.
#pragma once

#include <cstdint>

#include "base/mix.hpp"
#include "transnn/sampler.hpp"

namespace transnn::sampling {

enum class Purpose : std::uint64_t {
  sparse_start,
  sparse_step,
  dense_start,
  dense_immune,
  dense_step,
  dense_doses,
  events,
  filters = 16,
  infector = 32,
};

/// 2^64 over the golden ratio. Its multiples are spread as evenly as any.
inline constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;

/// The `index`-th word of SplitMix64 from `key`. The sparse mode's draws are such words, named by
/// what they decide, so they depend neither on the order of a list nor on a policy.
constexpr std::uint64_t word_at(std::uint64_t key, std::uint64_t index) {
  return mix(key + (index + 1) * golden);
}

/// A uniform word as a number in [0, 1).
inline double fraction_of(std::uint64_t word) {
  return static_cast<double>(static_cast<std::int64_t>(word >> 11)) * 0x1p-53;
}

/// Names one PCG stream. Both halves are hashed, because streams that share a state and differ only
/// in their increment are correlated.
struct StreamKey {
  std::uint64_t state = 0;
  std::uint64_t stream = 0;
};

/// The key of the `index`-th stream under `parent`.
constexpr StreamKey child_key(StreamKey parent, std::uint64_t index) {
  return {mix(parent.state + (index + 1) * golden),
          mix(parent.stream + (index + 1) * 0xd1b54a32d192ed03)};
}

/// The root is salted with the version of the draws. So no two versions share a stream, and the
/// trajectories of one are independent of those of another.
inline constexpr StreamKey root_key = {mix(draws_version), mix(~std::uint64_t{draws_version})};

/// The parent of the streams of one step's nodes. It depends on no thread and no policy.
constexpr StreamKey step_key(std::uint64_t seed, Purpose purpose, std::uint64_t block,
                             std::uint64_t step) {
  const StreamKey of_seed = child_key(root_key, seed);
  return child_key(child_key(child_key(of_seed, static_cast<std::uint64_t>(purpose)), block), step);
}

}  // namespace transnn::sampling
