// The vector code of budgets and of costs by node. Most takes a block in groups of 64 lanes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "control/budget.hpp"
#include "sampling/dense/kernel.hpp"

namespace transnn::sampling {

inline constexpr std::size_t dose_group_lanes = 64;
inline constexpr std::size_t dose_groups = block_lanes / dose_group_lanes;

inline std::uint64_t group_of(const BitRow& row, std::size_t group) {
  return row.words[2 * group] | std::uint64_t{row.words[2 * group + 1]} << 32;
}

inline void set_group(BitRow& row, std::size_t group, std::uint64_t lanes) {
  row.words[2 * group] = static_cast<std::uint32_t>(lanes);
  row.words[2 * group + 1] = static_cast<std::uint32_t>(lanes >> 32);
}

struct RankedSource {
  Node source = 0;
  SourceEffect effect{};
};

/// A node that a rule would vaccinate in some lane.
struct Claimant {
  Node node = 0;
  /// No state gives its dose a higher rank.
  std::uint32_t best_rank = 0;
  /// Its links, in `Claims::sources`.
  std::size_t first = 0;
  std::size_t last = 0;
  SourceEffect self_loop{};
  DoseTerms terms{};
};

/// Those of one step, in the order of their nodes.
struct Claims {
  std::vector<Claimant> claimants{};
  std::vector<RankedSource> sources{};
  bool reinfection = false;
  bool has_equal_links = false;  ///< Whether each claimant's links have one weight.
  std::uint32_t best_rank = 0;   ///< Of any claimant.
};

template <typename Number>
struct alignas(64) GroupNumbers : std::array<Number, dose_group_lanes> {};

/// The claimants of one group, with the lanes in which they claim a dose.
struct GroupClaims {
  std::vector<const Claimant*> claimants{};
  std::vector<std::uint64_t> lanes{};
  /// For each node, the lanes in which it is infected.
  std::vector<std::uint64_t> infected{};
  // Working memory, with a row for each claimant.
  std::vector<GroupNumbers<std::int32_t>> ranks{};
  std::vector<GroupNumbers<std::int8_t>> digits{};
  std::vector<std::uint32_t> open{};
};

/// The working memory of `keep_best_classes`.
struct DoseClasses {
  struct Listed {
    std::uint32_t claimant = 0;
    std::uint32_t infected_sources = 0;
    bool is_infected = false;
  };

  std::vector<Listed> listed{};
  /// For each of those, the complement of its rank and then its place.
  std::vector<std::uint64_t> order{};
  // For each claimant: the lanes in which it claims a dose, and its number of infected sources.
  std::vector<BitRow> claimed{};
  std::vector<BitRow> digits{};
  std::vector<std::size_t> first_digits{};

  std::span<BitRow> digits_of(std::size_t claimant) {
    return {digits.data() + first_digits[claimant], digits.data() + first_digits[claimant + 1]};
  }
};

struct DoseKernel {
  /// Leaves in `GroupClaims::lanes` the `budget` best claims of each lane that reach `least_rank`,
  /// and returns the rank of each lane's last, or 0 where it has too few.
  GroupNumbers<std::int32_t> (*keep_best)(const Claims& claims, std::int32_t budget,
                                          std::uint32_t least_rank, GroupClaims& group) = nullptr;
  /// For claims with equal links. Leaves in the decision the `budget` best claims of each lane of
  /// `over`, and returns the least rank that it kept. It is quickest if that reaches `guessed_cut`.
  std::uint32_t (*keep_best_classes)(const Claims& claims, std::uint32_t budget,
                                     std::uint32_t guessed_cut, const BitRow& over,
                                     const Decision& decision, DoseClasses& classes) = nullptr;
  /// Adds to each lane's sum the weights of the rows that have it.
  void (*add_weights)(std::span<const BitRow> rows, const std::int64_t* weights,
                      LaneSums& sums) = nullptr;
};

const DoseKernel& dose_kernel_for(SimdTarget target);

}  // namespace transnn::sampling
