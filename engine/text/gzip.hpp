#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace transnn::files {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// The content of every member of a gzip file. Throws `InputError` if the file is damaged or
/// truncated, or expands past `max_bytes` or past both 256 MiB and 100 times its size.
std::string gunzip(std::string_view bytes, std::string_view name, std::size_t max_bytes);

}  // namespace transnn::files
