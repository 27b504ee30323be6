#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

namespace transnn::files {

/// Reserves room in a vector or string, in huge pages where the system offers them. With small
/// pages, faults and address translation take much of the time of reading a large file.
template <typename Buffer>
void reserve_large(Buffer& buffer, std::size_t count) {
  buffer.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = std::size_t{2} << 20;
  const std::size_t bytes = count * sizeof(*buffer.data());
  if (bytes < 2 * page) return;
  char* const first = reinterpret_cast<char*>(buffer.data());
  const std::size_t skip = page - reinterpret_cast<std::uintptr_t>(first) % page;
  madvise(first + skip, (bytes - skip) / page * page, MADV_HUGEPAGE);
#endif
}

/// A vector of `count` default values, held likewise.
template <typename Vector>
Vector large_vector(std::size_t count) {
  Vector values;
  reserve_large(values, count);
  values.resize(count);
  return values;
}

}  // namespace transnn::files
