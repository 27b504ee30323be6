#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "sampling/block.hpp"
#include "sampling/dense/link_plan.hpp"

namespace transnn::sampling {

/// For each node and lane, the steps that the node has been in its state, in binary digits. An age
/// is 0 in a state whose period does not depend on it. Few lanes need more than the lowest digits,
/// so the others take memory and time only where they are needed.
struct Ages {
  static constexpr std::size_t young_digits = 4;

  /// For each node, a row for each of the lowest digits.
  std::vector<std::array<BitRow, young_digits>> young{};
  /// For each span, the higher digits that it has needed so far: for each a row for each node.
  std::vector<std::vector<BitRow>> old{};
  /// For each node, how many of those may be set.
  std::vector<std::uint8_t> old_digits{};

  /// Sets the ages of these lanes to 0. Both ends are multiples of 32.
  void clear(std::size_t nodes, Lanes lanes);
  /// The age must have been 0.
  void set(NodeLane entry, std::size_t age);

  /// It adds the row if the span lacks it.
  BitRow& old_row(std::size_t node, std::size_t digit) {
    std::vector<BitRow>& rows = old[node / span_nodes];
    if (rows.size() <= digit * span_nodes) rows.resize((digit + 1) * span_nodes);
    return rows[digit * span_nodes + node % span_nodes];
  }

  std::size_t of(NodeLane entry) const {
    const Node node = node_of(entry);
    std::size_t age = 0;
    const auto append = [&](const BitRow& row) { age = 2 * age + row.test(lane_of(entry)); };
    for (std::size_t digit = old_digits[node]; digit-- > 0;) {
      append(old[node / span_nodes][digit * span_nodes + node % span_nodes]);
    }
    for (std::size_t digit = young_digits; digit-- > 0;) append(young[node][digit]);
    return age;
  }
};

}  // namespace transnn::sampling
