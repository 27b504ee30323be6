// Compiled once for each SIMD target. The plain loops over a group's lanes are vectorised too.
#include "sampling/dense/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sampling/dosing/simd/dose_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "sampling/dosing/simd/classes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {
namespace {

using Floats = hn::ScalableTag<float>;
using Ranks = hn::ScalableTag<std::int32_t>;
using Digits = hn::ScalableTag<std::int8_t>;
constexpr std::size_t float_lanes = hn::MaxLanes(Floats{});
constexpr std::size_t float_vectors = dose_group_lanes / float_lanes;
constexpr std::size_t digit_lanes = hn::MaxLanes(Digits{});
constexpr std::size_t digit_vectors = dose_group_lanes / digit_lanes;
constexpr int digit_bits = 7;

/// The lanes of one of a group's vectors, of those that are set in `lanes`.
template <typename Tag>
HWY_INLINE auto mask_of(Tag tag, const std::uint64_t& lanes, std::size_t vector) {
  constexpr std::size_t width = hn::MaxLanes(Tag{});
  if constexpr (width % 8 == 0 && HWY_TARGET <= HWY_AVX3) {
    return hn::LoadMaskBits(tag,
                            reinterpret_cast<const std::uint8_t*>(&lanes) + vector * width / 8);
  } else {
    const std::uint64_t shifted = lanes >> vector * width;
    return hn::LoadMaskBits(tag, reinterpret_cast<const std::uint8_t*>(&shifted));
  }
}

/// The two factors of the risk averted, as budget.hpp defines them.
struct Factors {
  hn::Vec<Floats> dosed[float_vectors];
  hn::Vec<Floats> averted[float_vectors];

  HWY_INLINE Factors() {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < float_vectors; ++i) {
      dosed[i] = hn::Set(Floats{}, 1);
      averted[i] = hn::Zero(Floats{});
    }
  }

  HWY_INLINE void reset(const std::uint64_t& lanes) {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < float_vectors; ++i) {
      const auto mask = mask_of(Floats{}, lanes, i);
      dosed[i] = hn::IfThenElse(mask, hn::Set(Floats{}, 1), dosed[i]);
      averted[i] = hn::IfThenZeroElse(mask, averted[i]);
    }
  }

  HWY_INLINE void add(const SourceEffect& effect, const std::uint64_t& lanes) {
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
    const std::uint64_t& infected = group.infected[claimant.node];
    Factors factors;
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

/// For each lane, how many of its digits are above its bound.
GroupNumbers<std::int32_t> count_above(std::span<const GroupNumbers<std::int8_t>> rows,
                                       const GroupNumbers<std::int8_t>& bounds) {
  GroupNumbers<std::int32_t> counts{};
  while (!rows.empty()) {
    const auto part = rows.first(std::min<std::size_t>(rows.size(), 255));
    hn::Vec<Digits> sums[digit_vectors];
    for (auto& sum : sums) sum = hn::Zero(Digits{});
    for (const GroupNumbers<std::int8_t>& row : part) {
      HWY_UNROLL(4)
      for (std::size_t i = 0; i < digit_vectors; ++i) {
        const auto is_above = hn::Gt(hn::Load(Digits{}, &row[i * digit_lanes]),
                                     hn::Load(Digits{}, &bounds[i * digit_lanes]));
        sums[i] = hn::Sub(sums[i], hn::VecFromMask(Digits{}, is_above));
      }
    }
    GroupNumbers<std::int8_t> small;
    for (std::size_t i = 0; i < digit_vectors; ++i) {
      hn::Store(sums[i], Digits{}, &small[i * digit_lanes]);
    }
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
      counts[lane] += static_cast<std::uint8_t>(small[lane]);
    }
    rows = rows.subspan(part.size());
  }
  return counts;
}

/// Bisects for each lane's `wanted`-th highest digit, and takes those above it off `wanted`.
GroupNumbers<std::int8_t> find_cut(std::span<const GroupNumbers<std::int8_t>> rows, int bits,
                                   GroupNumbers<std::int32_t>& wanted) {
  GroupNumbers<std::int8_t> cut{};
  GroupNumbers<std::int32_t> above{};
  for (int bit = 1 << (bits - 1); bit > 0; bit /= 2) {
    GroupNumbers<std::int8_t> bounds;
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
      bounds[lane] = static_cast<std::int8_t>(cut[lane] + bit - 1);
    }
    const GroupNumbers<std::int32_t> counts = count_above(rows, bounds);
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
      const bool is_enough = counts[lane] >= wanted[lane];
      cut[lane] = static_cast<std::int8_t>(cut[lane] + (is_enough ? bit : 0));
      above[lane] = is_enough ? above[lane] : counts[lane];
    }
  }
  for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) wanted[lane] -= above[lane];
  return cut;
}

/// Sets the open rows' next digits above `cut`, and -1 where a rank has other leading digits.
void set_digits(const GroupNumbers<std::int32_t>& cut, int shift, int bits, GroupClaims& group) {
  for (std::size_t place = 0; place < group.open.size(); ++place) {
    const GroupNumbers<std::int32_t>& ranks = group.ranks[group.open[place]];
    GroupNumbers<std::int8_t> digits;
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
      const std::uint32_t digit = static_cast<std::uint32_t>(ranks[lane] - cut[lane]) >> shift;
      digits[lane] = static_cast<std::int8_t>(digit < 1U << bits ? digit : ~0U);
    }
    group.digits[place] = digits;
  }
}

/// Leaves open the rows that have some lane's digit.
void close_rows(const GroupNumbers<std::int8_t>& digits, GroupClaims& group) {
  std::size_t kept = 0;
  for (std::size_t place = 0; place < group.open.size(); ++place) {
    bool is_open = false;
    for (std::size_t lane = 0; lane < dose_group_lanes; lane += digit_lanes) {
      is_open |= !hn::AllFalse(Digits{}, hn::Eq(hn::Load(Digits{}, &group.digits[place][lane]),
                                                hn::Load(Digits{}, &digits[lane])));
    }
    group.open[kept] = group.open[place];
    kept += is_open ? 1 : 0;
  }
  group.open.resize(kept);
}

/// Keeps the claims above each lane's cut, and takes the first that are at it off `ties`.
void cut_claims(const GroupNumbers<std::int32_t>& cut, GroupNumbers<std::int32_t>& ties,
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

// The cut is found a few bits at a time, since a vector holds many such digits, and few rows are
// still in question after the first.
GroupNumbers<std::int32_t> keep_best(const Claims& claims, std::int32_t budget,
                                     std::uint32_t least_rank, GroupClaims& group) {
  const std::size_t rows = group.claimants.size();
  if (group.ranks.size() < rows) {
    group.ranks.resize(rows);
    group.digits.resize(rows);
  }
  rank_claims(claims, group);
  group.open.resize(rows);
  std::iota(group.open.begin(), group.open.end(), 0U);
  GroupNumbers<std::int32_t> wanted;
  wanted.fill(budget);
  GroupNumbers<std::int32_t> cut;
  cut.fill(static_cast<std::int32_t>(least_rank));
  auto shift =
      static_cast<int>(std::bit_width(std::max(claims.best_rank, least_rank) - least_rank));
  while (shift > 0) {
    const int bits = std::min(shift, digit_bits);
    shift -= bits;
    set_digits(cut, shift, bits, group);
    const auto digits = find_cut(std::span(group.digits).first(group.open.size()), bits, wanted);
    for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) cut[lane] += digits[lane] << shift;
    close_rows(digits, group);
  }
  cut_claims(cut, wanted, group);
  for (std::size_t lane = 0; lane < dose_group_lanes; ++lane) {
    if (wanted[lane] > 0) cut[lane] = 0;
  }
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

constexpr DoseKernel dose_kernel = {keep_best, keep_best_classes, add_weights};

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
