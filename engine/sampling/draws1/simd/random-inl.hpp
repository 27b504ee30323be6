// pcg-cpp's `pcg64_once_insecure` (a 64-bit state with the RXS M XS output), 64 words at a time.
// Word l of a row comes from the generator advanced by l, and every word then leaps 64 places, so
// the words are pcg-cpp's own sequence whatever the width of the vectors.
#if defined(TRANSNN_DRAWS1_RANDOM_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_DRAWS1_RANDOM_INL
#undef TRANSNN_DRAWS1_RANDOM_INL
#else
#define TRANSNN_DRAWS1_RANDOM_INL
#endif

#include <hwy/highway.h>

#include <pcg_random.hpp>

#include "sampling/draws1/bits.hpp"
#include "sampling/streams.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::draws1::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Words = hn::ScalableTag<std::uint64_t>;
using Vector = hn::Vec<Words>;
inline constexpr std::size_t lanes = hn::MaxLanes(Words{});
/// A tile is as many vectors as fit the registers, with their generators and constants.
inline constexpr std::size_t tile_vectors = lanes >= 8 ? 8 : 4;
inline constexpr std::size_t tile_words = tile_vectors * lanes;

HWY_INLINE Vector load(const BitRow& row, std::size_t word) {
  return hn::Load(Words{}, row.words.data() + word);
}
HWY_INLINE void store(Vector value, BitRow& row, std::size_t word) {
  hn::Store(value, Words{}, row.words.data() + word);
}
HWY_INLINE Vector repeat(std::uint64_t word) { return hn::Set(Words{}, word); }

/// Each bit as most of the three have it.
HWY_INLINE Vector majority(Vector a, Vector b, Vector c) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Vector{_mm512_ternarylogic_epi64(a.raw, b.raw, c.raw, 0xe8)};
#else
  return hn::OrAnd(hn::And(a, b), hn::Or(a, b), c);
#endif
}

/// Bit by bit; Highway's `IfVecThenElse` does that on some targets only.
HWY_INLINE Vector choose(Vector mask, Vector if_set, Vector if_clear) {
  return hn::OrAnd(hn::AndNot(mask, if_clear), mask, if_set);
}

/// After l steps the state is `multiplier[l] * state + increment[l] * the stream's increment`.
struct Leaps {
  BitRow multiplier{};
  BitRow increment{};
  std::uint64_t row_multiplier = 1;
  std::uint64_t row_increment = 0;
};

inline constexpr Leaps leaps = [] {
  constexpr std::uint64_t step = pcg_detail::default_multiplier<std::uint64_t>::multiplier();
  Leaps table;
  for (std::size_t word = 0; word < row_words; ++word) {
    table.multiplier.words[word] = table.row_multiplier;
    table.increment.words[word] = table.row_increment;
    table.row_multiplier *= step;
    table.row_increment = table.row_increment * step + 1;
  }
  return table;
}();

/// The sequence of `pcg64_once_insecure(key.state, key.stream)`.
struct RandomRows {
  BitRow states;
  std::uint64_t row_increment;

  HWY_INLINE explicit RandomRows(StreamKey key) {
    const std::uint64_t increment = key.stream << 1 | 1;
    const std::uint64_t first = (key.state + increment) * leaps.multiplier.words[1] + increment;
    row_increment = leaps.row_increment * increment;
    for (std::size_t word = 0; word < row_words; word += lanes) {
      store(hn::Add(hn::Mul(load(leaps.multiplier, word), repeat(first)),
                    hn::Mul(load(leaps.increment, word), repeat(increment))),
            states, word);
    }
  }

  /// The words of these states, which then move on by a row.
  static HWY_INLINE Vector next(Vector& state, Vector increment) {
    constexpr std::uint64_t scramble = pcg_detail::mcg_multiplier<std::uint64_t>::multiplier();
    const Vector shifted = hn::Shr(hn::ShiftRight<5>(state), hn::ShiftRight<59>(state));
    const Vector product = hn::Mul(hn::Xor(state, shifted), repeat(scramble));
    state = hn::Add(hn::Mul(state, repeat(leaps.row_multiplier)), increment);
    return hn::Xor(product, hn::ShiftRight<43>(product));
  }

  /// Writes the next 64 words.
  HWY_INLINE void fill(std::uint64_t* HWY_RESTRICT aligned_words) {
    const Vector increment = repeat(row_increment);
    for (std::size_t word = 0; word < row_words; word += lanes) {
      Vector state = load(states, word);
      hn::Store(next(state, increment), Words{}, aligned_words + word);
      store(state, states, word);
    }
  }
};

}  // namespace transnn::sampling::draws1::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
