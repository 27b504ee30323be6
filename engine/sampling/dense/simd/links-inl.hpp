// Draws the hits on one span's nodes. A node escapes if E is at least the sum of its whole hazards,
// and no residual event falls on it. The two are independent, so it escapes with probability
// exp(-total hazard), which is the product of 1 - w over the infected sources. dense/link_plan.hpp
// describes the split.
#if defined(TRANSNN_LINKS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_LINKS_INL
#undef TRANSNN_LINKS_INL
#else
#define TRANSNN_LINKS_INL
#endif

#include <algorithm>

#include "sampling/dense/simd/adder_tree-inl.hpp"
#include "sampling/dense/simd/high_bits-inl.hpp"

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

  HWY_INLINE const BitRow& dosed(std::size_t node) const {
    if (step_.doses.plane != nullptr) return step_.doses.plane[node];
    return step_.doses.schedule[node] != 0 ? everybody_ : no_lanes;
  }
  /// Thinning: the successes that are left, where each in a vaccinated lane survives with
  /// probability beta.
  HWY_INLINE Bits thin(const Bits& successes, std::size_t node) {
    const BitRow& survives = take(survivals_, step_.plan.survives_dose, random);
    return without(successes, without(dosed(node), survives));
  }

  Random random;

 private:
  BitRow everybody_;
  BernoulliSupply survivals_;
  const DenseStep& step_;
};

class LinkDraws {
 public:
  /// `doses` is null if nobody in the span is vaccinated.
  HWY_INLINE LinkDraws(const DenseStep& step, const SpanLinks& links, Workspace& workspace,
                       Random& random, DoseDraws* doses)
      : section_(*links.section),
        exponential_(step.plan.exponential),
        infected_(step.state.infected.data()),
        hits_(step.next_infected.data()),
        workspace_(workspace),
        random_(random),
        doses_(doses) {
    for (auto* supplies : {&workspace.is_zero, &workspace.is_below, &workspace.is_zero_if_dosed}) {
      supplies->resize(exponential_.is_zero.size());
      for (BernoulliSupply& supply : *supplies) supply.left = 0;
    }
    link_rows_.listed = &section_.link_chances[section_.targets[links.first].link_chances];
    prefetched_ = section_.targets[links.first].sources;
  }

  /// Once all targets are drawn, in order, each one's row of `next_infected` holds the lanes in
  /// which a link from an infected source succeeds.
  template <bool IsDosed>
  HWY_INLINE void draw(std::size_t index) {
    const Target& target = section_.targets[index];
    const Bundle& bundle = section_.bundles[target.bundle];
    if (bundle.events.rounds > 0) prefetch_shares(target, bundle);
    BitRow& hits = hits_[target.node];
    if (target.draws_each_link) {
      draw_each_link<IsDosed>(target, hits);
    } else if (target.has_sum) {
      draw_digits(target);
      sum_exceeds(target.adder_tree, target.low, target.high, hits);
      if constexpr (IsDosed) compare_dosed(target, section_.dosed[index], hits);
    } else {
      all_if(false).write(hits);
    }
    if (!target.ends_bundle) return;
    const std::size_t first_node = target.node / span_nodes * span_nodes;
    draw_events<IsDosed ? Effect::thinned : Effect::plain>(bundle, bundle.events, first_node);
    if constexpr (IsDosed) draw_events<Effect::if_dosed>(bundle, bundle.extra_events, first_node);
  }

  /// Asks for the rows and plans of the next targets, so that they arrive while this one is drawn.
  HWY_INLINE void prefetch_after(std::size_t index) {
    constexpr std::size_t rows_ahead = 32;
    constexpr std::size_t targets_ahead = 4;
    const auto ahead = [&](std::size_t targets) -> const Target& {
      return section_.targets[std::min(index + targets, section_.targets.size() - 1)];
    };
    const std::size_t end = ahead(0).sources + ahead(0).degree;
    const std::size_t reach = std::min(end + rows_ahead, section_.sources.size());
    for (std::size_t next = std::max(prefetched_, end); next < reach; ++next) {
      prefetch(infected_[section_.sources[next]]);
    }
    prefetched_ = reach;
    prefetch(hits_[ahead(targets_ahead).node]);
    __builtin_prefetch(section_.adder_trees.data() + ahead(targets_ahead).adder_tree);
    __builtin_prefetch(&ahead(4 * targets_ahead));
  }

 private:
  /// Of an event: in all lanes alike, less often in vaccinated lanes, or only in those.
  enum class Effect { plain, thinned, if_dosed };

  static HWY_INLINE void prefetch(const BitRow& row) {
    __builtin_prefetch(&row.words[0]);
    __builtin_prefetch(&row.words[row_words / 2]);
  }

  /// Events read these in no order that the processor could foresee.
  HWY_INLINE void prefetch_shares(const Target& target, const Bundle& bundle) const {
    const std::uint64_t* shares =
        &section_.shares[bundle.events.shares + target.sources - bundle.first];
    for (std::size_t link = 0; link < target.degree; link += 8) {
      __builtin_prefetch(shares + link);
      __builtin_prefetch(&section_.sources[target.sources + link]);
    }
  }

  template <bool IsDosed>
  HWY_INLINE void draw_each_link(const Target& target, BitRow& hits) {
    Bits so_far = all_if(false);
    for (const Node source : std::span(&section_.sources[target.sources], target.degree)) {
      const BitRow& succeeds = take_listed(link_rows_, random_);
      Bits successes = both(succeeds, infected_[source]);
      if constexpr (IsDosed) successes = doses_->thin(successes, target.node);
      so_far = any(so_far, successes);
    }
    so_far.write(hits);
  }

  /// The lanes in which the sum exceeds E.
  HWY_INLINE void sum_exceeds(std::uint32_t place, std::size_t low, std::size_t high,
                              BitRow& hits) const {
    const std::uint32_t* adder_tree = &section_.adder_trees[place];
    with_width(adder_tree,
               [&](auto width) HWY_ATTR { compare(width, adder_tree, low, high, hits); });
  }

  /// Going up the digits, a sum is ahead if it has a 1 where E has a 0, or if the two are level
  /// there and it was ahead before. Inlined, the widths would compete for registers.
  template <std::size_t Width>
  HWY_NOINLINE void compare(CounterWidth<Width> width, const std::uint32_t* adder_tree,
                            std::size_t low, std::size_t high, BitRow& hits) const {
    Bits is_ahead = all_if(false);
    const BitRow* const* digits = digits_ + low;
    sum_sources(width, adder_tree, infected_, high + 1 - low,
                [&](std::size_t digit, std::size_t vector, Vector bits) HWY_ATTR {
                  Vector& ahead = is_ahead.vectors[vector];
                  ahead = majority(ahead, bits, load(*digits[digit], vector));
                });
    both(is_ahead, *digits_[high]).write(hits);
  }

  HWY_INLINE void draw_digits(const Target& target) {
    const std::size_t top = target.top;
    const std::size_t high = target.high;
    for (std::size_t level = target.low; level < top; ++level) {
      digits_[level] = &take(workspace_.is_zero[level], exponential_.is_zero[level], random_);
    }
    if (top == high) {
      digits_[high] = &take(workspace_.is_below[high], exponential_.is_below[high], random_);
    } else {
      if (target.batch > 0)
        high_bits_.refill(exponential_.high_bits[top][target.cap], target.batch, random_);
      const BitRow* rows = high_bits_.take();
      for (std::size_t level = top; level <= high; ++level) digits_[level] = rows++;
    }
  }

  HWY_INLINE void compare_dosed(const Target& target, const DosedTarget& dosed, BitRow& hits) {
    for (std::size_t level = dosed.low; level < target.low; ++level) {
      digits_[level] =
          &take(workspace_.is_zero_if_dosed[level], exponential_.is_zero[level], doses_->random);
    }
    BitRow dosed_hits;
    sum_exceeds(dosed.adder_tree, dosed.low, target.high, dosed_hits);
    choose(doses_->dosed(target.node), dosed_hits, hits).write(hits);
  }

  /// An event's low bits are its lane, and its high bits pick the link.
  template <Effect Kind>
  HWY_NOINLINE void draw_events(const Bundle& bundle, const ResidualEvents& events,
                                std::size_t first_node) {
    Random& random = Kind == Effect::if_dosed ? doses_->random : random_;
    const Node* sources = &section_.sources[bundle.first];
    const std::uint8_t* places = &section_.places[bundle.first];
    const BitRow* infected = infected_;
    BitRow* hits = hits_ + first_node;
    for (std::uint32_t rounds = events.rounds; rounds > 0; --rounds) {
      const std::size_t count = random.draw_count(events.poisson->counts);
      const EventNumbers<std::uint64_t> numbers(random, count);
      const EventNumbers<std::uint64_t> uniforms(Kind == Effect::thinned ? doses_->random : random,
                                                 Kind == Effect::thinned ? count : 0);
      const AliasPicker pick({&section_.shares[events.shares], bundle.size});
      for (std::size_t index = 0; index < count; ++index) {
        const std::uint64_t event = numbers[index];
        const std::size_t word = event / 32 % row_words;
        const std::size_t link = pick(event);
        std::uint32_t hit = infected[sources[link]].words[word] & std::uint32_t{1} << event % 32;
        if constexpr (Kind != Effect::plain) {
          const std::uint32_t dosed = doses_->dosed(first_node + places[link]).words[word];
          const bool is_dropped =
              Kind == Effect::thinned && uniforms[index] >= section_.kept[bundle.first + link];
          hit &= Kind == Effect::if_dosed ? dosed : ~(dosed & -std::uint32_t{is_dropped});
        }
        hits[places[link]].words[word] |= hit;
      }
    }
  }

  BernoulliSupply link_rows_;
  HighBitsSupply high_bits_;
  const Section& section_;
  const ExponentialBits& exponential_;
  const BitRow* infected_;
  BitRow* hits_;
  Workspace& workspace_;
  Random& random_;
  DoseDraws* doses_;
  /// Of the present target's E: that each digit is 0, and last that E is within reach of the sum.
  const BitRow* digits_[ExponentialBits::levels];
  std::size_t prefetched_;
};

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
