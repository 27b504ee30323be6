// Carries out a span's part of a `Section`; dense/link_plan.hpp says why that gives the exact law.
#if defined(TRANSNN_LINKS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_LINKS_INL
#undef TRANSNN_LINKS_INL
#else
#define TRANSNN_LINKS_INL
#endif

#include <algorithm>

#include "sampling/simd/coins-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

/// The draws that only vaccinated lanes use. They have a stream of their own, so that the other
/// lanes get what they would without any policy.
class DoseDraws {
 public:
  DoseDraws(const DenseStep& step, std::size_t span)
      : random(child_key(step.dose_key, span)), step_(step) {
    everybody_.words.fill(~std::uint32_t{0});
  }

  HWY_INLINE const Row& dosed(std::size_t node) const {
    if (step_.doses.plane != nullptr) return step_.doses.plane[node];
    return step_.doses.schedule[node] != 0 ? everybody_ : no_lanes;
  }
  /// The successes that are left, where each in a vaccinated lane survives with probability beta.
  HWY_INLINE Bits thin(const Bits& successes, std::size_t node) {
    const Row& survives = take(survivals_, step_.plan.survives_dose, random);
    return without(successes, without(dosed(node), survives));
  }

  Random random;

 private:
  Row everybody_;
  Supply survivals_;
  const DenseStep& step_;
};

class LinkDraws {
 public:
  /// `doses` is null if nobody in the span is vaccinated.
  HWY_INLINE LinkDraws(const DenseStep& step, const SpanLinks& links, Workspace& workspace,
                       Random& random, DoseDraws* doses)
      : section_(*links.section),
        ladder_(step.plan.ladder),
        infected_(step.state.infected.data()),
        workspace_(workspace),
        random_(random),
        doses_(doses) {
    for (auto* supplies : {&workspace.is_zero, &workspace.is_below, &workspace.is_zero_if_dosed}) {
      supplies->resize(ladder_.is_zero.size());
      for (Supply& supply : *supplies) supply.left = 0;
    }
    link_coins_.listed = &section_.coins[section_.targets[links.first].coins];
    prefetched_ = section_.targets[links.first].sources;
  }

  /// Sets `hits` to the lanes in which a link from an infected source succeeds.
  template <bool IsDosed>
  HWY_INLINE void draw(std::size_t index, Row& hits) {
    const Target& target = section_.targets[index];
    if (target.flips_each_link) return flip_each_link<IsDosed>(target, hits);
    if (target.has_sum) {
      compare_sum(target, hits);
    } else {
      all_if(false).write(hits);
    }
    if constexpr (IsDosed) {
      draw_dosed(target, section_.dosed[index], hits);
    } else {
      draw_events<false>(target, target.events, random_, hits);
    }
  }

  /// Asks for the rows of the sources after this target's, so that they arrive while it is drawn.
  HWY_INLINE void prefetch_after(std::size_t index) {
    constexpr std::size_t rows_ahead = 20;
    const Target& target = section_.targets[index];
    const std::size_t end = target.sources + target.degree;
    const std::size_t reach = std::min(end + rows_ahead, section_.sources.size());
    for (std::size_t next = std::max(prefetched_, end); next < reach; ++next) {
      const Row& row = infected_[section_.sources[next]];
      __builtin_prefetch(&row.words[0]);
      __builtin_prefetch(&row.words[row_words / 2]);
    }
    prefetched_ = reach;
  }

 private:
  template <bool IsDosed>
  HWY_INLINE void flip_each_link(const Target& target, Row& hits) {
    all_if(false).write(hits);
    for (const Node source : std::span(&section_.sources[target.sources], target.degree)) {
      const Row& coin = take_listed(link_coins_, random_);
      Bits successes = both(coin, infected_[source]);
      if constexpr (IsDosed) successes = doses_->thin(successes, target.node);
      any(successes, hits).write(hits);
    }
  }

  /// The lanes in which the sum exceeds E. Going up the digits, a sum is ahead if it has a 1 where
  /// E has a 0, or if the two are level there and it was ahead before.
  HWY_INLINE Bits sum_exceeds(std::uint32_t wiring, std::size_t low, std::size_t high) {
    Adders adders(&section_.wiring[wiring], infected_, workspace_.carries.data());
    Bits is_ahead = all_if(false);
    for (std::size_t level = low; level < high; ++level) {
      is_ahead = majority(is_ahead, adders.next_digit(), *digits_[level]);
    }
    return both(any(is_ahead, adders.next_digit()), *digits_[high]);
  }

  HWY_INLINE void compare_sum(const Target& target, Row& hits) {
    const std::size_t high = target.high;
    for (std::size_t level = target.low; level < high; ++level) {
      digits_[level] = &take(workspace_.is_zero[level], ladder_.is_zero[level], random_);
    }
    digits_[high] = &take(workspace_.is_below[high], ladder_.is_below[high], random_);
    sum_exceeds(target.wiring, target.low, high).write(hits);
  }

  HWY_INLINE void draw_dosed(const Target& target, const DosedTarget& dosed, Row& hits) {
    Row dosed_hits = no_lanes;
    if (target.has_sum) {
      for (std::size_t level = dosed.low; level < target.low; ++level) {
        digits_[level] =
            &take(workspace_.is_zero_if_dosed[level], ladder_.is_zero[level], doses_->random);
      }
      sum_exceeds(dosed.wiring, dosed.low, target.high).write(dosed_hits);
    }
    draw_events<false>(target, dosed.extra_events, doses_->random, dosed_hits);
    choose(doses_->dosed(target.node), dosed_hits, hits).write(hits);
    draw_events<true>(target, target.events, random_, hits);
  }

  /// An event's low bits are its lane, and its high bits pick the link.
  template <bool IsThinned>
  HWY_INLINE void draw_events(const Target& target, const Events& events, Random& random,
                              Row& hits) {
    for (std::uint32_t rounds = events.rounds; rounds > 0; --rounds) {
      const std::size_t count = random.draw_count(events.poisson->counts);
      const EventNumbers<std::uint64_t> numbers(random, count);
      const EventNumbers<std::uint64_t> lots(IsThinned ? doses_->random : random,
                                             IsThinned ? count : 0);
      const AliasPicker pick({&section_.shares[events.shares], target.degree + std::size_t{1}});
      const Node* sources = &section_.sources[target.sources];
      const Row* infected = infected_;
      for (std::size_t index = 0; index < count; ++index) {
        const std::uint64_t event = numbers[index];
        const std::size_t word = event / 32 % row_words;
        const std::size_t link = pick(event);
        std::uint32_t hit = infected[sources[link]].words[word] & std::uint32_t{1} << event % 32;
        if constexpr (IsThinned) {
          const bool is_dropped = lots[index] >= section_.kept[target.sources + link];
          hit &= ~(doses_->dosed(target.node).words[word] & -std::uint32_t{is_dropped});
        }
        hits.words[word] |= hit;
      }
    }
  }

  Supply link_coins_;
  const Section& section_;
  const Ladder& ladder_;
  const Row* infected_;
  Workspace& workspace_;
  Random& random_;
  DoseDraws* doses_;
  /// Of the present target's E: that each digit is 0, and at the top that all from there up are.
  const Row* digits_[Ladder::levels];
  std::size_t prefetched_;
};

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
