// Draws the hits on one bundle's nodes. A node escapes if it escapes each of its parts, and no
// residual event falls on it. Those are independent, so it escapes with the product of 1 - w over
// the infected sources. dense/link_plan.hpp describes the parts.
#if defined(TRANSNN_LINKS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_LINKS_INL
#undef TRANSNN_LINKS_INL
#else
#define TRANSNN_LINKS_INL
#endif

#include <algorithm>

#include "sampling/dense/simd/adder_tree-inl.hpp"
#include "sampling/dense/simd/lookup-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

/// The draws that only vaccinated lanes use. They have a stream of their own, so that the other
/// lanes get what they would without any policy.
class DoseDraws {
 public:
  DoseDraws(const DenseStep& step, std::size_t span)
      : random(child_key(step.dose_key, span)), doses_(step.doses) {
    everybody_.words.fill(~std::uint32_t{0});
  }

  HWY_INLINE const BitRow& dosed(std::size_t node) const {
    if (doses_.plane != nullptr) return doses_.plane[node];
    return doses_.schedule[node] != 0 ? everybody_ : no_lanes;
  }

  Random random;

 private:
  BitRow everybody_;
  const Doses& doses_;
};

HWY_INLINE void prefetch(const BitRow& row) {
  __builtin_prefetch(&row.words[0]);
  __builtin_prefetch(&row.words[row_words / 2]);
}

/// Inlined, the widths would compete for registers.
template <std::size_t Width>
HWY_NOINLINE void write_sum(CounterWidth<Width> width, const std::uint32_t* adder_tree,
                            const BitRow* infected, std::size_t digits, BitRow* sum) {
  sum_sources(width, adder_tree, infected, digits,
              [sum](std::size_t digit, std::size_t vector, Vector bits)
                  HWY_ATTR { store(bits, sum[digit], vector); });
}

class BundleDraws {
 public:
  /// `doses` is null if nobody in the span is vaccinated.
  HWY_INLINE BundleDraws(const DenseStep& step, const SpanLinks& links, Workspace& workspace,
                         Random& random, DoseDraws* doses)
      : section_(*links.section),
        state_(step.state),
        infected_(step.state.infected.data()),
        next_infected_(step.next_infected.data()),
        random_(random),
        doses_(doses),
        prefetches_(step.plan.model.nodes() > cached_nodes) {
    if (links.bundles.moves_nodes) moves_ = step.plan.moves;
    if (workspace.rows.size() < 2 * section_.rows) workspace.rows.resize(2 * section_.rows);
    rows_ = workspace.rows.data();
    dosed_rows_ = rows_ + section_.rows;
  }

  /// Fills `results`.
  template <bool IsDosed>
  HWY_INLINE void draw(std::size_t index) {
    const Bundle& bundle = section_.bundles[index];
    if (bundle.residual.rounds > 0) prefetch_residuals(bundle);
    for (std::size_t place = 0; prefetches_ && place <= bundle.parts; place += 8) {
      __builtin_prefetch(&section_.shares[bundle.spare.shares + place]);
    }
    is_needed_ = false;
    for (std::size_t place = 0; place < bundle.parts; ++place) {
      if (prefetches_) prefetch_after(bundle.first_part + place);
      draw_part<IsDosed>(bundle.first_part + place, place);
    }
    draw_spare<true>(bundle, bundle.spare, section_.plain, rows_, random_, results);
    if constexpr (IsDosed) {
      const DosedBundle& dosed = section_.dosed_bundles[index];
      draw_spare<false>(bundle, dosed.spare, section_.dosed, dosed_rows_, doses_->random,
                        dosed_hits_);
      for (std::size_t place = 0; place < bundle.parts; ++place) {
        dosed_[place] = &doses_->dosed(section_.plain.parts[bundle.first_part + place].node);
        BitRow& hits = results[place][0];
        choose(*dosed_[place], dosed_hits_[place][0], hits).write(hits);
      }
      if (dosed.residual.rounds > 0) draw_residual<Effect::if_dosed>(bundle, dosed.residual);
    }
    if (bundle.residual.rounds == 0) return;
    draw_residual<IsDosed ? Effect::thinned : Effect::plain>(bundle, bundle.residual);
  }

  /// For each part: first the lanes in which a link from an infected source succeeds, which hold
  /// only where the node is open to infection. A part that leads then has those of each of
  /// `DensePlan::moves`.
  BitRow results[bundle_parts][1 + most_moves];

 private:
  static constexpr std::size_t cached_nodes = 4096;
  /// Of a residual event: in all lanes alike, less often in vaccinated lanes, or only in those.
  enum class Effect { plain, thinned, if_dosed };

  /// Asks for the rows of the next parts, so that they arrive while this one is drawn.
  HWY_INLINE void prefetch_after(std::size_t index) {
    constexpr std::size_t rows_ahead = 32;
    constexpr std::size_t parts_ahead = 4;
    const PartList& list = section_.plain;
    if (index + parts_ahead >= list.parts.size()) return;
    const std::size_t end = list.parts[index + 1].inputs;
    const std::size_t reach = std::min(end + rows_ahead, list.inputs.size());
    for (std::size_t next = std::max(prefetched_, end); next < reach; ++next) {
      prefetch(infected_[list.inputs[next]]);
    }
    prefetched_ = reach;
    const Node node = list.parts[index + parts_ahead].node;
    prefetch(next_infected_[node]);
    if (moves_.empty()) return;
    prefetch(infected_[node]);
    for (const Plane* plane : {&state_.exposed, &state_.immune, &state_.ever}) {
      if (!plane->empty()) prefetch((*plane)[node]);
    }
  }

  /// Events read these in no order that the processor could foresee.
  HWY_INLINE void prefetch_residuals(const Bundle& bundle) const {
    for (std::size_t link = 0; link < bundle.links; link += 8) {
      __builtin_prefetch(&section_.shares[bundle.residual.shares + link]);
      __builtin_prefetch(&section_.sources[bundle.first_link + link]);
    }
  }

  /// With immunity, a hub soon has no such lane.
  HWY_INLINE bool has_open_lane(Node node) const {
    if (state_.immune.empty()) return true;
    const Bits closed = any(any(infected_[node], state_.immune[node]),
                            state_.exposed.empty() ? no_lanes : state_.exposed[node]);
    return !is_empty(without(all_if(true), closed));
  }

  template <bool IsDosed>
  HWY_INLINE void draw_part(std::size_t index, std::size_t place) {
    const Part& part = section_.plain.parts[index];
    const bool is_needed = !part.is_costly || has_open_lane(part.node);
    is_needed_ |= is_needed;
    const IndexRows plain = prepare(section_.plain, index, is_needed, rows_, random_, rounded_[0]);
    if constexpr (IsDosed) {
      const bool is_dosed = is_needed && !is_empty(doses_->dosed(part.node));
      const IndexRows dosed =
          prepare(section_.dosed, index, is_dosed, dosed_rows_, doses_->random, rounded_[1]);
      FairRows same_rows = random_.rows;
      compare(section_.dosed, index, is_dosed, dosed, 0, same_rows, dosed_hits_[place]);
    }
    compare(section_.plain, index, is_needed, plain, part.leads ? moves_.size() : 0, random_.rows,
            results[place]);
  }

  static HWY_INLINE IndexRows index_of(const Part& part, const PartList& list,
                                       const BitRow* infected, const BitRow* rows) {
    const bool is_sum = part.kind != Part::Kind::sources;
    return {is_sum ? rows + part.first_row : infected,
            is_sum ? IndexRows::in_order : &list.inputs[part.inputs]};
  }

  /// Forms a part's index. One that no lane needs takes its random numbers all the same, here and
  /// in `compare`, so that no other draw moves.
  HWY_INLINE IndexRows prepare(const PartList& list, std::size_t index, bool is_needed,
                               BitRow* rows, Random& random, BitRow* rounded) const {
    const Part& part = list.parts[index];
    if (is_needed && part.kind != Part::Kind::sources) {
      const std::uint32_t* adder_tree = &list.inputs[part.inputs];
      with_width(adder_tree, [&](auto width) HWY_ATTR {
        write_sum(width, adder_tree, infected_, part.rows, rows + part.first_row);
      });
    }
    if (part.kind != Part::Kind::long_sum) return index_of(part, list, infected_, rows);
    round_sum(list.windows[part.law], rows + part.first_row, random.rows, rounded);
    return {rounded};
  }

  HWY_INLINE void compare(const PartList& list, std::size_t index, bool is_needed, IndexRows digits,
                          std::size_t moves, FairRows& fair, BitRow* result) {
    const Part& part = list.parts[index];
    if (part.rows == 0 && moves == 0) return all_if(false).write(*result);
    const Lookup& lookup = part.kind == Part::Kind::long_sum ? list.windows[part.law].lookup
                                                             : list.trials[part.law].lookup;
    const std::size_t width = is_needed ? std::min<std::size_t>(part.rows, most_width) : 0;
    look_ups[moves][width](lookup, digits, moves_.data(), functions_, fair, result);
  }

  template <bool MovesNodes, typename Results>
  HWY_NOINLINE void draw_spare(const Bundle& bundle, const Events& events, const PartList& list,
                               const BitRow* rows, Random& random, Results* all) {
    const std::size_t parts = bundle.parts;
    const AliasPicker pick({&section_.shares[events.shares], parts + 1});
    for (std::uint32_t rounds = events.rounds; rounds > 0; --rounds) {
      const std::size_t count = random.draw_count(events.poisson->counts);
      const EventNumbers<std::array<std::uint64_t, 2>> numbers(random, count);
      for (std::size_t event = 0; event < count; ++event) {
        const std::size_t place = pick(numbers[event][0]);
        if (place == parts) continue;
        const SpareLane lane(numbers[event][1]);
        const Part& part = list.parts[bundle.first_part + place];
        BitRow* result = all[place];
        double cells = least_cells;
        if (part.kind == Part::Kind::long_sum) {
          const Window& window = list.windows[part.law];
          const BitRow* own = rows + part.first_row;
          std::uint64_t sum = 0;
          for (std::size_t digit = part.rows; digit-- > 0;) sum = 2 * sum + lane.bit_of(own[digit]);
          cells = window.cells;
          lane.redraw(*result, lane.chance_of(own, window.chances), window.mean_numerator(sum),
                      cells);
        } else {
          const double chance =
              lane.chance_of(index_of(part, list, infected_, rows), list.trials[part.law].chances);
          lane.redraw(*result, chance, numerator_of(chance, cells), cells);
        }
        for (std::size_t move = 0; MovesNodes && move < moves_.size(); ++move) {
          lane.redraw(result[1 + move], moves_[move].chance, moves_[move].numerator, cells);
        }
      }
    }
  }

  /// An event's low bits are its lane, and its high bits pick the link.
  template <Effect Kind>
  HWY_NOINLINE void draw_residual(const Bundle& bundle, const Events& events) {
    Random& random = Kind == Effect::if_dosed ? doses_->random : random_;
    const Node* sources = &section_.sources[bundle.first_link];
    const std::uint8_t* places = &section_.places[bundle.first_link];
    const BitRow* infected = infected_;
    const bool is_needed = is_needed_;
    for (std::uint32_t rounds = events.rounds; rounds > 0; --rounds) {
      const std::size_t count = random.draw_count(events.poisson->counts);
      const EventNumbers<std::uint64_t> numbers(random, count);
      const EventNumbers<std::uint64_t> uniforms(Kind == Effect::thinned ? doses_->random : random,
                                                 Kind == Effect::thinned ? count : 0);
      const AliasPicker pick({&section_.shares[events.shares], bundle.links});
      for (std::size_t index = 0; index < count && is_needed; ++index) {
        const std::uint64_t event = numbers[index];
        const std::size_t word = event / 32 % row_words;
        const std::size_t link = pick(event);
        std::uint32_t hit = infected[sources[link]].words[word] & std::uint32_t{1} << event % 32;
        if constexpr (Kind != Effect::plain) {
          const std::uint32_t dosed = dosed_[places[link]]->words[word];
          const bool is_dropped =
              Kind == Effect::thinned && uniforms[index] >= section_.kept[bundle.first_link + link];
          hit &= Kind == Effect::if_dosed ? dosed : ~(dosed & -std::uint32_t{is_dropped});
        }
        results[places[link]][0].words[word] |= hit;
      }
    }
  }

  TwoRowFunctions functions_;
  BitRow dosed_hits_[bundle_parts][1];
  BitRow rounded_[2][most_width];
  const BitRow* dosed_[bundle_parts];
  const Section& section_;
  const Planes& state_;
  const BitRow* infected_;
  const BitRow* next_infected_;
  std::span<const FixedChance> moves_;
  /// The parts' sums, which their events read again.
  BitRow* rows_;
  BitRow* dosed_rows_;
  Random& random_;
  DoseDraws* doses_;
  bool prefetches_;
  /// Whether some lane needs a part of the present bundle.
  bool is_needed_ = false;
  std::size_t prefetched_ = 0;
};

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
