#pragma once

#include <string>
#include <string_view>

#include "text/unpack.hpp"

namespace transnn::files {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// The content of every member of a gzip file. Throws `InputError` if the file is damaged or
/// truncated, or expands past `wanted.max_bytes`.
std::string gunzip(std::string_view bytes, std::string_view name, const Wanted& wanted);

}  // namespace transnn::files
