#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

#include "text/unpack.hpp"

namespace transnn::files {

using ChunkHandler = std::function<void(std::string_view)>;

/// Collects what `unpack` hands on. Past 16 times the packed size, the size is only counted at
/// first, and `unpack` runs again, so that a refusal costs little memory. `expected` is a hint of
/// the size.
std::string expand(const std::function<void(const ChunkHandler&)>& unpack, std::size_t packed_bytes,
                   std::size_t expected, std::string_view name, const Wanted& wanted);

}  // namespace transnn::files
