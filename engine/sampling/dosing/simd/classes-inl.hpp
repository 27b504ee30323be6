// A budget where the links into each node are equal. A dose's rank then depends only on its class:
// the node, whether it is infected, and how many of its sources are. So the classes are sorted once
// for all lanes, and each in turn gives its dose to those of its lanes that have doses left.
#if defined(TRANSNN_CLASSES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_CLASSES_INL
#undef TRANSNN_CLASSES_INL
#else
#define TRANSNN_CLASSES_INL
#endif

#include <bit>
#include <boost/sort/spreadsort/integer_sort.hpp>

#include "sampling/dense/simd/bits-inl.hpp"
#include "sampling/dosing/dose_kernel.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

/// Adds 1 in these lanes to a number in binary digits, and returns the lanes that overflow.
HWY_INLINE Bits increment(std::span<BitRow> digits, Bits lanes) {
  for (BitRow& digit : digits) {
    const Bits before = digit;
    toggled(before, lanes).write(digit);
    lanes = both(before, lanes);
  }
  return lanes;
}

/// Those of `lanes` in which the digits spell `number`.
HWY_INLINE Bits spelling(std::span<const BitRow> digits, std::uint32_t number, Bits lanes) {
  for (const BitRow& digit : digits) {
    lanes = both(lanes, toggled(digit, all_if((number & 1) == 0)));
    number >>= 1;
  }
  return lanes;
}

/// Lists a claimant's classes that some of these lanes have, with ranks in [least, end).
HWY_INLINE void list_classes(const Claims& claims, std::uint32_t index, const Bits& lanes,
                             const Plane& infected, std::uint32_t least, std::uint32_t end,
                             DoseClasses& classes) {
  const Claimant& claimant = claims.claimants[index];
  const auto sources =
      std::span(claims.sources).subspan(claimant.first, claimant.last - claimant.first);
  const std::span<BitRow> digits = classes.digits_of(index);
  // A claimant that reaches `end` was counted for the ranks above.
  if (claimant.best_rank < end) {
    for (BitRow& digit : digits) digit = no_lanes;
    for (std::size_t link = 0; link < sources.size(); ++link) {
      increment(digits.first(static_cast<std::size_t>(std::bit_width(link + 1))),
                infected[sources[link].source]);
    }
  }
  Bits left = lanes;
  AvertedRisk from_others;
  for (std::uint32_t count = 0;; from_others = from_others.with(sources[count++].effect)) {
    const Bits with_count = spelling(digits, count, left);
    const auto list = [&](bool is_infected, const AvertedRisk& risk, const Bits& members) HWY_ATTR {
      const std::uint32_t rank = risk.rank(claimant.terms);
      if (rank < least || rank >= end || is_empty(members)) return;
      classes.order.push_back(std::uint64_t{~rank} << 32 | classes.listed.size());
      classes.listed.push_back({index, count, is_infected});
    };
    list(false, from_others, without(with_count, infected[claimant.node]));
    list(true, (claims.reinfection ? from_others : AvertedRisk{}).with(claimant.self_loop),
         both(with_count, infected[claimant.node]));
    left = without(left, with_count);
    if (is_empty(left)) return;
  }
}

inline std::uint32_t keep_best_classes(const Claims& claims, std::uint32_t budget,
                                       std::uint32_t guessed_cut, const BitRow& over,
                                       const Decision& decision, DoseClasses& classes) {
  const std::size_t claimants = claims.claimants.size();
  classes.claimed.resize(claimants);
  classes.first_digits.assign(1, 0);
  for (std::size_t index = 0; index < claimants; ++index) {
    const Claimant& claimant = claims.claimants[index];
    BitRow& doses = decision.doses[claimant.node];
    both(doses, over).write(classes.claimed[index]);
    without(doses, over).write(doses);
    classes.first_digits.push_back(
        classes.first_digits.back() +
        static_cast<std::size_t>(std::bit_width(claimant.last - claimant.first)));
  }
  if (classes.digits.size() < classes.first_digits.back())
    classes.digits.resize(classes.first_digits.back());
  // Each lane counts up from minus the budget, and so overflows with its last dose.
  BitRow spent_rows[32];
  const std::span<BitRow> spent(spent_rows, static_cast<std::size_t>(std::bit_width(budget)));
  for (std::size_t digit = 0; digit < spent.size(); ++digit) {
    all_if((-budget >> digit & 1) != 0).write(spent[digit]);
  }
  Bits wanting = over;
  std::uint32_t end = ~std::uint32_t{0};
  for (const std::uint32_t least : {guessed_cut, 0U}) {
    classes.order.clear();
    classes.listed.clear();
    for (std::uint32_t index = 0; index < claimants; ++index) {
      if (claims.claimants[index].best_rank < least) continue;
      const Bits lanes = both(wanting, classes.claimed[index]);
      if (!is_empty(lanes))
        list_classes(claims, index, lanes, decision.state.infected, least, end, classes);
    }
    boost::sort::spreadsort::integer_sort(classes.order.begin(), classes.order.end());
    for (const std::uint64_t key : classes.order) {
      const auto [index, count, is_infected] = classes.listed[static_cast<std::uint32_t>(key)];
      const Node node = claims.claimants[index].node;
      const Bits in_state = toggled(decision.state.infected[node], all_if(!is_infected));
      const Bits dosed = spelling(classes.digits_of(index), count,
                                  both(both(wanting, in_state), classes.claimed[index]));
      any(decision.doses[node], dosed).write(decision.doses[node]);
      wanting = without(wanting, increment(spent, dosed));
      if (is_empty(wanting)) return ~static_cast<std::uint32_t>(key >> 32);
    }
    end = least;
  }
  return 0;
}

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
