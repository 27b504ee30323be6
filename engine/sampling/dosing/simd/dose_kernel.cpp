// Compiled once for each SIMD target. The plain loops over a group's lanes are vectorised too.
#include "sampling/dense/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sampling/dosing/simd/dose_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>

#include "sampling/dosing/dose_kernel.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::ScalableTag<float>;
using Ranks = hn::ScalableTag<std::int32_t>;
using Halves = hn::ScalableTag<std::int16_t>;
constexpr std::size_t float_lanes = hn::MaxLanes(Floats{});
constexpr std::size_t float_vectors = dose_group_lanes / float_lanes;
constexpr std::size_t half_lanes = hn::MaxLanes(Halves{});
constexpr std::size_t half_vectors = dose_group_lanes / half_lanes;
/// A gain is below 2, so its rank has twice as many bits.
constexpr int half_bits = (30 - unranked_bits) / 2;

/// The lanes of one of a group's vectors, of those that are set in `lanes`.
template <typename Tag>
HWY_INLINE auto mask_of(Tag tag, std::uint64_t lanes, std::size_t vector) {
  lanes >>= vector * hn::MaxLanes(tag);
  return hn::LoadMaskBits(tag, reinterpret_cast<const std::uint8_t*>(&lanes));
}

/// The two factors of the risk averted, as budget.hpp defines them.
struct Factors {
  hn::Vec<Floats> dosed[float_vectors];
  hn::Vec<Floats> averted[float_vectors];

  HWY_INLINE void reset(std::uint64_t lanes) {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < float_vectors; ++i) {
      const auto mask = mask_of(Floats{}, lanes, i);
      dosed[i] = hn::IfThenElse(mask, hn::Set(Floats{}, 1), dosed[i]);
      averted[i] = hn::IfThenZeroElse(mask, averted[i]);
    }
  }

  HWY_INLINE void add(const SourceEffect& effect, std::uint64_t lanes) {
    const auto of_dosed = hn::Set(Floats{}, effect.dosed);
    const auto spared = hn::Set(Floats{}, effect.spared);
    const auto of_averted = hn::Set(Floats{}, effect.averted);
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < float_vectors; ++i) {
      const auto mask = mask_of(Floats{}, lanes, i);
      dosed[i] = hn::IfThenElse(mask, hn::Mul(dosed[i], of_dosed), dosed[i]);
      averted[i] =
          hn::IfThenElse(mask, hn::Add(hn::Mul(averted[i], spared), of_averted), averted[i]);
    }
  }
};

/// Sets the rank of each claim, and -1 where there is none.
void rank_claims(const Claims& claims, GroupClaims& group) {
  for (std::size_t row = 0; row < group.claimants.size(); ++row) {
    const Claimant& claimant = *group.claimants[row];
    const std::uint64_t infected = group.infected[claimant.node];
    Factors factors;
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < float_vectors; ++i) {
      factors.dosed[i] = hn::Set(Floats{}, 1);
      factors.averted[i] = hn::Zero(Floats{});
    }
    for (std::size_t link = claimant.first; link < claimant.last; ++link) {
      factors.add(claims.sources[link].effect, group.infected[claims.sources[link].source]);
    }
    if (!claims.reinfection) factors.reset(infected);
    factors.add(claimant.self_loop, infected);
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < float_vectors; ++i) {
      const auto saved = hn::Mul(hn::Set(Floats{}, claimant.terms.price),
                                 hn::Mul(factors.dosed[i], factors.averted[i]));
      const auto gain =
          hn::BitCast(Ranks{}, hn::Sub(saved, hn::Set(Floats{}, claimant.terms.cost)));
      const auto rank = hn::ShiftRight<unranked_bits>(hn::Max(gain, hn::Zero(Ranks{})));
      hn::Store(hn::IfThenElse(mask_of(Ranks{}, group.lanes[row], i), rank, hn::Set(Ranks{}, -1)),
                Ranks{}, &group.ranks[row][i * float_lanes]);
    }
  }
}

/// For each lane, how many of its numbers are above its bound.
GroupNumbers<std::int32_t> count_above(std::span<const GroupNumbers<std::int16_t>> rows,
                                       const GroupNumbers<std::int16_t>& bounds) {
  GroupNumbers<std::int32_t> counts{};
  while (!rows.empty()) {
    const auto part = rows.first(std::min<std::size_t>(rows.size(), 0x7fff));
    hn::Vec<Halves> sums[half_vectors];
    for (auto& sum : sums) sum = hn::Zero(Halves{});
    for (const GroupNumbers<std::int16_t>& row : part) {
      HWY_UNROLL(8)
      for (std::size_t i = 0; i < half_vectors; ++i) {
        const auto is_above = hn::Gt(hn::Load(Halves{}, &row[i * half_lanes]),
                                     hn::Load(Halves{}, &bounds[i * half_lanes]));
        sums[i] = hn::IfThenElse(is_above, hn::Add(sums[i], hn::Set(Halves{}, 1)), sums[i]);
      }
    }
    GroupNumbers<std::int16_t> small;
    for (std::size_t i = 0; i < half_vectors; ++i) {
      hn::Store(sums[i], Halves{}, &small[i * half_lanes]);
    }
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) counts[lane] += small[lane];
    rows = rows.subspan(part.size());
  }
  return counts;
}

/// Bisects for each lane's `wanted`-th highest number, and takes those above it off `wanted`.
GroupNumbers<std::int16_t> find_cut(std::span<const GroupNumbers<std::int16_t>> rows,
                                    GroupNumbers<std::int32_t>& wanted) {
  GroupNumbers<std::int16_t> cut{};
  GroupNumbers<std::int32_t> above{};
  for (int bit = 1 << (half_bits - 1); bit > 0; bit /= 2) {
    GroupNumbers<std::int16_t> bounds;
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
      bounds[lane] = static_cast<std::int16_t>(cut[lane] + bit - 1);
    }
    const GroupNumbers<std::int32_t> counts = count_above(rows, bounds);
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
      const bool is_enough = counts[lane] >= wanted[lane];
      cut[lane] = static_cast<std::int16_t>(cut[lane] + (is_enough ? bit : 0));
      above[lane] = is_enough ? above[lane] : counts[lane];
    }
  }
  for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) wanted[lane] -= above[lane];
  return cut;
}

/// Keeps the claims above each lane's cut, and the first `ties` that are at it.
void cut_claims(const GroupNumbers<std::int32_t>& cut, GroupNumbers<std::int32_t> ties,
                GroupClaims& group) {
  for (std::size_t row = 0; row < group.claimants.size(); ++row) {
    std::uint64_t kept = 0;
    HWY_UNROLL(8)
    for (std::size_t lane = 0; lane < dose_group_lanes; lane += float_lanes) {
      const auto rank = hn::Load(Ranks{}, &group.ranks[row][lane]);
      const auto last = hn::Load(Ranks{}, &cut[lane]);
      const auto left = hn::Load(Ranks{}, &ties[lane]);
      const auto is_tie = hn::And(hn::Eq(rank, last), hn::Gt(left, hn::Zero(Ranks{})));
      hn::Store(hn::Add(left, hn::VecFromMask(Ranks{}, is_tie)), Ranks{}, &ties[lane]);
      std::uint64_t bits = 0;
      hn::StoreMaskBits(Ranks{}, hn::Or(hn::Gt(rank, last), is_tie),
                        reinterpret_cast<std::uint8_t*>(&bits));
      kept |= bits << lane;
    }
    group.lanes[row] = kept;
  }
}

// A rank is bisected in two halves, since a vector holds twice as many of those.
GroupNumbers<std::int32_t> keep_best(const Claims& claims, std::int32_t budget,
                                     GroupClaims& group) {
  constexpr std::int32_t low_mask = (1 << half_bits) - 1;
  const std::size_t rows = group.claimants.size();
  if (group.ranks.size() < rows) {
    group.ranks.resize(rows);
    group.halves.resize(rows);
  }
  rank_claims(claims, group);
  const auto halves = std::span(group.halves).first(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
      halves[row][lane] = static_cast<std::int16_t>(group.ranks[row][lane] >> half_bits);
    }
  }
  GroupNumbers<std::int32_t> wanted;
  wanted.fill(budget);
  const GroupNumbers<std::int16_t> high = find_cut(halves, wanted);
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
      const auto low = static_cast<std::int16_t>(group.ranks[row][lane] & low_mask);
      halves[row][lane] = halves[row][lane] == high[lane] ? low : std::int16_t{-1};
    }
  }
  const GroupNumbers<std::int16_t> low = find_cut(halves, wanted);
  GroupNumbers<std::int32_t> cut;
  for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
    cut[lane] = high[lane] << half_bits | low[lane];
  }
  cut_claims(cut, wanted, group);
  return cut;
}

void add_weights(std::span<const BitRow> rows, const std::int64_t* weights, LaneSums& sums) {
  const hn::ScalableTag<std::int64_t> tag;
  constexpr std::size_t lanes = hn::MaxLanes(tag);
  for (std::size_t group = 0; group < dose_groups; ++group) {
    std::int64_t* const first = &sums[group * dose_group_lanes];
    hn::Vec<decltype(tag)> parts[dose_group_lanes / lanes];
    for (std::size_t i = 0; i < std::size(parts); ++i) parts[i] = hn::LoadU(tag, first + i * lanes);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const std::uint64_t set = group_of(rows[row], group);
      const auto weight = hn::Set(tag, weights[row]);
      HWY_UNROLL(16)
      for (std::size_t i = 0; i < std::size(parts); ++i) {
        parts[i] = hn::IfThenElse(mask_of(tag, set, i), hn::Add(parts[i], weight), parts[i]);
      }
    }
    for (std::size_t i = 0; i < std::size(parts); ++i) hn::StoreU(parts[i], tag, first + i * lanes);
  }
}

constexpr DoseKernel dose_kernel = {keep_best, add_weights};

}  // namespace
}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace transnn::sampling {

const DoseKernel& dose_kernel_for(SimdTarget target) {
  const DoseKernel* const kernels[] = TRANSNN_OF_EACH_TARGET(dose_kernel);
  return *kernels[target.index];
}

}  // namespace transnn::sampling
#endif
