#pragma once

#include <cstdint>
#include <string_view>

#include "results/checkpoint.hpp"

// Checkpoints of format 1 (release 1.0) and format 2 (release 1.1). Both throw `Damaged`.
namespace transnn::program::migrations {

/// An entry of the fingerprint that marks it as one of those releases', until `adopt` replaces it.
inline constexpr std::string_view draws_entry = "sampling.draws";

/// The header, without the keys that no longer exist.
Value upgraded_header(Value header, std::uint64_t format);

/// Reads what follows the header. False for today's format, which it leaves unread.
bool decode_body(ByteReader& in, std::uint64_t format, Checkpoint& checkpoint);

}  // namespace transnn::program::migrations
