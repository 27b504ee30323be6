#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace transnn::sampling {

__extension__ using WideWord = unsigned __int128;

/// The number of 64-bit words below which a uniform word falls with this probability.
std::uint64_t word_threshold(double probability);

/// Walker's alias method. An entry is the threshold below which its own index is kept, with the
/// other index in its lowest bits.
using AliasTable = std::vector<std::uint64_t>;

/// A table that picks each index in proportion to its weight.
AliasTable make_alias_table(std::span<const double> weights);

/// Turns a uniform word into an index, without a branch. The word's low 12 bits move the choice
/// with probability 2^-52 an index, which leaves them free for another use.
class AliasPicker {
 public:
  explicit AliasPicker(std::span<const std::uint64_t> table)
      : entries_(table.data()), size_(table.size()), alias_bits_(std::bit_ceil(size_) - 1) {}

  std::size_t operator()(std::uint64_t word) const {
    const WideWord scaled = static_cast<WideWord>(word) * size_;
    const auto own = static_cast<std::uint64_t>(scaled >> 64);
    const std::uint64_t entry = entries_[own];
    // Compilers turn the plain conditional into a branch, which is mispredicted half the time.
    const std::uint64_t is_kept = -std::uint64_t{static_cast<std::uint64_t>(scaled) < entry};
    const std::uint64_t alias = entry & alias_bits_;
    return alias ^ ((own ^ alias) & is_kept);
  }

 private:
  const std::uint64_t* entries_;
  std::uint64_t size_;
  std::uint64_t alias_bits_;
};

inline constexpr double largest_poisson_mean = 256;
/// No count of a `PoissonTable` reaches this; the mass that is cut off is below 2^-70.
inline constexpr std::size_t poisson_limit = 448;

struct PoissonTable {
  double mean = 0;
  AliasTable counts{};
};

/// `mean` must not exceed `largest_poisson_mean`.
PoissonTable make_poisson_table(double mean);

/// The tabulated Poisson law with the least mean that is at least `mean`, which must not exceed
/// `largest_poisson_mean`. Means are whole numbers with four significant bits.
const PoissonTable& poisson_at_least(double mean);

}  // namespace transnn::sampling
