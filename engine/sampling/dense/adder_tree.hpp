// Bit-sliced sums of whole numbers, one for each link, over the links whose source is infected.
// They are formed for all lanes at once, a binary digit at a time, by a tree of full adders that
// work on rows (carry-save addition, as in the Harley-Seal population count).
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "transnn/network.hpp"

namespace transnn::sampling {

/// A counter takes in the sources whose number has the lowest digit, gives up its own lowest digit,
/// and goes on to the next. A sum's adder tree holds the counter's width and the number of digits
/// that have sources. For each of those it then holds a number of groups, and their sources.
using AdderTrees = std::vector<std::uint32_t>;

inline constexpr std::size_t group_sources = 4;

/// Appends the adder tree for the sum of `numbers`, whose digits below `low` are left out. `empty`
/// is a node that is never infected, and fills the groups.
void append_adder_tree(std::span<const Link> links, std::span<const std::uint64_t> numbers,
                       std::size_t low, Node empty, AdderTrees& trees);

}  // namespace transnn::sampling
