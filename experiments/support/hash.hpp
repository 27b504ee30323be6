#pragma once

#include <fmt/format.h>
#include <xxhash.h>

#include <string>

namespace transnn::program {

/// XXH3 of a contiguous range of values without padding. It guards against accidents, not forgery.
template <typename Range>
std::uint64_t hash_of(const Range& range, std::uint64_t seed = 0) {
  return XXH3_64bits_withSeed(range.data(), range.size() * sizeof(*range.data()), seed);
}

inline std::string hash_text(std::uint64_t hash) { return fmt::format("{:016x}", hash); }

}  // namespace transnn::program
