#include "sampling/dense/adders.hpp"

#include <algorithm>

namespace transnn::sampling {

std::size_t wire_sum(std::span<const Link> links, std::span<const std::uint64_t> numbers,
                     std::size_t low, std::size_t end, Node empty, Wiring& wiring) {
  std::uint32_t carries = 0;
  std::uint32_t most_carries = 0;
  for (std::size_t digit = low; digit < end; ++digit) {
    const std::size_t head = wiring.size();
    wiring.resize(head + carries + links.size() + 2);
    std::size_t next = head + 1;
    // Carries come first, so that each is read before an adder overwrites its row.
    for (std::uint32_t carry = 0; carry < carries; ++carry) wiring[next++] = carry_flag | carry;
    for (std::size_t link = 0; link < links.size(); ++link) {
      wiring[next] = links[link].source;
      next += numbers[link] >> digit & 1;
    }
    if ((next - head) % 2 == 1) wiring[next++] = empty;
    wiring.resize(next);
    wiring[head] = carries = static_cast<std::uint32_t>((next - head - 1) / 2);
    most_carries = std::max(most_carries, carries);
  }
  return most_carries;
}

}  // namespace transnn::sampling
