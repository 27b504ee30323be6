// Sums of whole numbers, one for each link, over the links whose source is infected. They are
// formed for all lanes at once, a binary digit at a time, by full adders that work on rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "transnn/network.hpp"

namespace transnn::sampling {

/// The wiring of sums. For each digit, lowest first, it holds a number of adders a, and then 2 a +
/// 1 inputs. The inputs' parity is the digit, and adder k leaves its carry in carry row k. An input
/// is a node, or `carry_flag` plus the number of a carry row of the digit before.
using Wiring = std::vector<std::uint32_t>;

inline constexpr std::uint32_t carry_flag = std::uint32_t{1} << 31;

/// Appends the wiring for the digits [low, end) of the sum of `numbers`, whose digits below `low`
/// are left out. `empty` is a node that is never infected. Returns the carry rows that it needs.
std::size_t wire_sum(std::span<const Link> links, std::span<const std::uint64_t> numbers,
                     std::size_t low, std::size_t end, Node empty, Wiring& wiring);

}  // namespace transnn::sampling
