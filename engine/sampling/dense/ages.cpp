#include "sampling/dense/ages.hpp"

#include <algorithm>

#include "base/large_buffer.hpp"

namespace transnn::sampling {

void Ages::clear(std::size_t nodes, Lanes lanes) {
  if (young.empty()) {
    young = files::large_vector<decltype(young)>(nodes);
    old.resize((nodes + span_nodes - 1) / span_nodes);
    old_digits.resize(nodes);
    return;
  }
  const auto clear_rows = [lanes](auto& rows) {
    for (BitRow& row : rows) std::fill_n(&row.words[lanes.first / 32], lanes.size() / 32, 0);
  };
  std::ranges::for_each(young, clear_rows);
  std::ranges::for_each(old, clear_rows);
}

void Ages::set(NodeLane entry, std::size_t age) {
  const Node node = node_of(entry);
  for (BitRow& row : young[node]) {
    row.set(lane_of(entry), age % 2 != 0);
    age /= 2;
  }
  std::uint8_t digits = 0;
  for (; age != 0; age /= 2) old_row(node, digits++).set(lane_of(entry), age % 2 != 0);
  old_digits[node] = std::max(old_digits[node], digits);
}

}  // namespace transnn::sampling
