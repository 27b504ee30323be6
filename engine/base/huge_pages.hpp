// The engine's only call that is not in standard C++.
#pragma once

#include <cstddef>

namespace transnn {

inline constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

/// Asks the system to hold the whole huge pages within this memory as such, where it can. Faults
/// and address translation with small pages can take longer than the work itself.
void advise_huge_pages(void* memory, std::size_t bytes);

}  // namespace transnn
