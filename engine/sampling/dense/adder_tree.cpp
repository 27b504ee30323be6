#include "sampling/dense/adder_tree.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace transnn::sampling {

void append_adder_tree(std::span<const Link> links, std::span<const std::uint64_t> numbers,
                       std::size_t low, Node empty, AdderTrees& trees) {
  std::uint64_t any_digits = 0;
  for (const std::uint64_t number : numbers) any_digits |= number >> low;
  const auto digits = static_cast<std::size_t>(std::bit_width(any_digits));
  std::array<std::size_t, 64> groups;
  std::size_t most_groups = 0;
  std::size_t counted = 0;
  std::size_t most_counted = 0;
  for (std::size_t digit = 0; digit < digits; ++digit) {
    std::size_t sources = 0;
    for (const std::uint64_t number : numbers) sources += number >> (low + digit) & 1;
    groups[digit] = (sources + group_sources - 1) / group_sources;
    most_groups = std::max(most_groups, groups[digit]);
    counted = counted / 2 + sources;
    most_counted = std::max(most_counted, counted);
  }
  // An empty group costs less than a loop whose length the processor cannot predict.
  constexpr std::size_t few_groups = 3;
  if (most_groups <= few_groups) std::fill_n(groups.begin(), digits, most_groups);
  trees.push_back(static_cast<std::uint32_t>(std::bit_width(most_counted)));
  trees.push_back(static_cast<std::uint32_t>(digits));
  for (std::size_t digit = 0; digit < digits; ++digit) {
    trees.push_back(static_cast<std::uint32_t>(groups[digit]));
    std::size_t next = trees.size();
    const std::size_t end = next + groups[digit] * group_sources;
    trees.resize(end + 1, empty);
    for (std::size_t link = 0; link < links.size(); ++link) {
      trees[next] = links[link].source;
      next += numbers[link] >> (low + digit) & 1;
    }
    trees[next] = empty;
    trees.pop_back();
  }
}

}  // namespace transnn::sampling
