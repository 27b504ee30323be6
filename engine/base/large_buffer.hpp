#pragma once

#include <cstddef>

#include "base/huge_pages.hpp"

namespace transnn::files {

/// Reserves room in a vector or string, in huge pages where the system offers them.
template <typename Buffer>
void reserve_large(Buffer& buffer, std::size_t count) {
  buffer.reserve(count);
  advise_huge_pages(buffer.data(), count * sizeof(*buffer.data()));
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
