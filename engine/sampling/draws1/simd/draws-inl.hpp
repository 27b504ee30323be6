// Carries out a `DrawPlan`; draw_plan.hpp says why that gives the exact law. Which random word goes
// to which link and trajectory never depends on a state, so trajectories cannot affect each other,
// and all policies meet the same draws.
#if defined(TRANSNN_DRAWS1_DRAWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_DRAWS1_DRAWS_INL
#undef TRANSNN_DRAWS1_DRAWS_INL
#else
#define TRANSNN_DRAWS1_DRAWS_INL
#endif

#include "sampling/draws1/draw_plan.hpp"
#include "sampling/draws1/simd/random-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::draws1::HWY_NAMESPACE {

/// The rows of a plan's sources, and after them `zero_row`.
using Sources = const BitRow* const*;

/// Part of a row, held in registers.
struct Tile {
  Vector vectors[tile_vectors];

  // An implicit constructor would lack the SIMD target, and could not build NEON's vectors.
  HWY_INLINE Tile() = default;
  HWY_INLINE void read(const BitRow& row, std::size_t first) {
    for (std::size_t i = 0; i < tile_vectors; ++i) vectors[i] = load(row, first + i * lanes);
  }
  HWY_INLINE void write(BitRow& row, std::size_t first) const {
    for (std::size_t i = 0; i < tile_vectors; ++i) store(vectors[i], row, first + i * lanes);
  }
  HWY_INLINE void fill(Vector value) {
    for (Vector& vector : vectors) vector = value;
  }
  /// hits |= this & source
  HWY_INLINE void transmit(const BitRow& source, BitRow& hits, std::size_t first) const {
    for (std::size_t i = 0; i < tile_vectors; ++i) {
      const std::size_t word = first + i * lanes;
      store(hn::OrAnd(load(hits, word), vectors[i], load(source, word)), hits, word);
    }
  }
};

/// The lowest bit of `digits` in every bit, after which that bit is dropped.
HWY_INLINE Vector take_digit(std::uint64_t& digits) {
  const Vector digit = repeat(-(digits & 1));
  digits >>= 1;
  return digit;
}

// A bit that is set with probability q becomes one of probability (digit + q) / 2 by a majority
// vote with the digit and a fair bit. After all digits of d, lowest first, its probability is d.
HWY_INLINE void draw_dyadics(const DrawPlan& plan, Sources sources, RandomRows& random,
                             BitRow& hits) {
  const Vector increment = repeat(random.row_increment);
  for (std::size_t first = 0; first < row_words; first += tile_words) {
    Tile states;
    states.read(random.states, first);
    for (const Dyadic& dyadic : plan.dyadics) {
      std::uint64_t digits = dyadic.digits;
      Tile drawn;
      drawn.fill(take_digit(digits));
      for (unsigned left = dyadic.depth; left > 0; --left) {
        const Vector digit = take_digit(digits);
        for (std::size_t i = 0; i < tile_vectors; ++i) {
          const Vector fair = RandomRows::next(states.vectors[i], increment);
          drawn.vectors[i] = majority(drawn.vectors[i], fair, digit);
        }
      }
      drawn.transmit(*sources[dyadic.source], hits, first);
    }
    states.write(random.states, first);
  }
}

/// As `draw_dyadics`, with each trajectory taking the digits that its vaccination calls for.
HWY_INLINE void draw_vaccinated_dyadics(const DrawPlan& plan, Sources sources, RandomRows& random,
                                        RandomRows& extra, const BitRow& vaccinated, BitRow& hits) {
  const Vector increment = repeat(random.row_increment);
  const Vector extra_increment = repeat(extra.row_increment);
  for (std::size_t first = 0; first < row_words; first += tile_words) {
    Tile states;
    Tile mask;
    states.read(random.states, first);
    mask.read(vaccinated, first);
    for (const Dyadic& dyadic : plan.dyadics) {
      std::uint64_t plain_digits = dyadic.digits;
      std::uint64_t digits = dyadic.vaccinated_digits;
      Tile drawn;
      drawn.fill(take_digit(digits));
      for (unsigned left = dyadic.extra_depth; left > 0; --left) {
        const Vector digit = take_digit(digits);
        for (std::size_t i = 0; i < tile_vectors; ++i) {
          Vector state = load(extra.states, first + i * lanes);
          const Vector fair = RandomRows::next(state, extra_increment);
          drawn.vectors[i] = majority(drawn.vectors[i], fair, digit);
          store(state, extra.states, first + i * lanes);
        }
      }
      const Vector plain_start = take_digit(plain_digits);
      for (std::size_t i = 0; i < tile_vectors; ++i) {
        drawn.vectors[i] = choose(mask.vectors[i], drawn.vectors[i], plain_start);
      }
      for (unsigned left = dyadic.depth; left > 0; --left) {
        const Vector plain_digit = take_digit(plain_digits);
        const Vector digit = take_digit(digits);
        for (std::size_t i = 0; i < tile_vectors; ++i) {
          const Vector fair = RandomRows::next(states.vectors[i], increment);
          drawn.vectors[i] =
              majority(drawn.vectors[i], fair, choose(mask.vectors[i], digit, plain_digit));
        }
      }
      drawn.transmit(*sources[dyadic.source], hits, first);
    }
    states.write(random.states, first);
  }
}

/// One round of events. Word 0 gives their number; each later word's low 12 bits are a trajectory,
/// and its high bits pick the source.
struct EventRound {
  alignas(64) std::array<std::uint64_t, poisson_limit> words;
  std::size_t count;

  HWY_INLINE EventRound(const Events& events, RandomRows& random) {
    random.fill(words.data());
    count = AliasPicker(events.poisson->counts)(words[0]);
    for (std::size_t filled = row_words; filled <= count; filled += row_words) {
      random.fill(words.data() + filled);
    }
  }
};

HWY_INLINE std::size_t event_word(std::uint64_t event) { return (event / 64) % row_words; }
HWY_INLINE std::uint64_t event_bit(std::uint64_t event) { return std::uint64_t{1} << (event % 64); }

HWY_INLINE void draw_events(const Events& events, Sources sources, RandomRows& random,
                            BitRow& hits) {
  for (std::size_t rounds = events.rounds; rounds > 0; --rounds) {
    const EventRound round(events, random);
    const AliasPicker pick(events.sources);
    for (std::size_t index = 1, count = round.count; index <= count; ++index) {
      const std::uint64_t event = round.words[index];
      const std::size_t word = event_word(event);
      hits.words[word] |= sources[pick(event)]->words[word] & event_bit(event);
    }
  }
}

/// As `draw_events`, but a vaccinated trajectory keeps an event only with its source's probability.
HWY_INLINE void draw_thinned_events(const DrawPlan& plan, Sources sources, RandomRows& random,
                                    RandomRows& extra, const BitRow& vaccinated, BitRow& hits) {
  alignas(64) std::array<std::uint64_t, poisson_limit> lots;
  const std::uint64_t* kept = plan.kept.data();
  for (std::size_t rounds = plan.events.rounds; rounds > 0; --rounds) {
    const EventRound round(plan.events, random);
    for (std::size_t filled = 0; filled <= round.count; filled += row_words) {
      extra.fill(lots.data() + filled);
    }
    const AliasPicker pick(plan.events.sources);
    for (std::size_t index = 1, count = round.count; index <= count; ++index) {
      const std::uint64_t event = round.words[index];
      const std::size_t word = event_word(event);
      const std::size_t source = pick(event);
      const std::uint64_t blocked =
          vaccinated.words[word] & -std::uint64_t{lots[index] >= kept[source]};
      hits.words[word] |= sources[source]->words[word] & event_bit(event) & ~blocked;
    }
  }
}

HWY_INLINE void clear(BitRow& row) {
  for (std::size_t word = 0; word < row_words; word += lanes) store(hn::Zero(Words{}), row, word);
}

/// Sets `hits` to the trajectories in which an infected source's draw succeeds.
HWY_NOINLINE inline void draw(const DrawPlan& plan, Sources sources, StreamKey key, BitRow& hits) {
  clear(hits);
  RandomRows random(key);
  draw_dyadics(plan, sources, random, hits);
  draw_events(plan.events, sources, random, hits);
}

/// As `draw`, with the same outcome in the trajectories that are not `vaccinated`.
HWY_NOINLINE inline void draw_vaccinated(const DrawPlan& plan, Sources sources, StreamKey key,
                                         StreamKey extra_key, const BitRow& vaccinated,
                                         BitRow& hits) {
  clear(hits);
  RandomRows random(key);
  RandomRows extra(extra_key);
  if (plan.extra_events.rounds > 0) {
    draw_events(plan.extra_events, sources, extra, hits);
    for (std::size_t word = 0; word < row_words; word += lanes) {
      store(hn::And(load(hits, word), load(vaccinated, word)), hits, word);
    }
  }
  draw_vaccinated_dyadics(plan, sources, random, extra, vaccinated, hits);
  draw_thinned_events(plan, sources, random, extra, vaccinated, hits);
}

}  // namespace transnn::sampling::draws1::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
