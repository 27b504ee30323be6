// Bit slicing: a row held in registers, bitwise operations on all its lanes, and sums over rows.
#if defined(TRANSNN_BITS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_BITS_INL
#undef TRANSNN_BITS_INL
#else
#define TRANSNN_BITS_INL
#endif

#include <hwy/highway.h>

#include <cstring>

#include "sampling/dense/kernel.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Words = hn::ScalableTag<std::uint32_t>;
using Vector = hn::Vec<Words>;
inline constexpr std::size_t vector_words = hn::MaxLanes(Words{});
inline constexpr std::size_t row_vectors = row_words / vector_words;
/// Work that would run out of registers takes a row in tiles of this many vectors.
inline constexpr std::size_t tile_vectors = vector_words == 1 ? 8 : 2;

HWY_INLINE Vector repeat(std::uint32_t word) { return hn::Set(Words{}, word); }
HWY_INLINE Vector load(const BitRow& row, std::size_t vector) {
  return hn::Load(Words{}, row.words.data() + vector * vector_words);
}
HWY_INLINE void store(Vector value, BitRow& row, std::size_t vector) {
  hn::Store(value, Words{}, row.words.data() + vector * vector_words);
}

/// Its loops are unrolled early, or GCC turns them into copies through memory on AVX2.
struct Bits {
  Vector vectors[row_vectors];

  HWY_INLINE Bits() = default;
  HWY_INLINE Bits(const BitRow& row) {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < row_vectors; ++i) vectors[i] = load(row, i);
  }
  HWY_INLINE void write(BitRow& row) const {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < row_vectors; ++i) store(vectors[i], row, i);
  }
};

HWY_INLINE Bits repeated(std::uint32_t word) {
  Bits bits;
  HWY_UNROLL(8)
  for (Vector& vector : bits.vectors) vector = repeat(word);
  return bits;
}
/// All lanes or none.
HWY_INLINE Bits all_if(bool condition) { return repeated(-std::uint32_t{condition}); }

HWY_INLINE Bits both(Bits a, const Bits& b) {
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < row_vectors; ++i) a.vectors[i] = hn::And(a.vectors[i], b.vectors[i]);
  return a;
}
HWY_INLINE Bits any(Bits a, const Bits& b) {
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < row_vectors; ++i) a.vectors[i] = hn::Or(a.vectors[i], b.vectors[i]);
  return a;
}
HWY_INLINE Bits toggled(Bits a, const Bits& b) {
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < row_vectors; ++i) a.vectors[i] = hn::Xor(a.vectors[i], b.vectors[i]);
  return a;
}
HWY_INLINE Bits without(Bits a, const Bits& b) {
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < row_vectors; ++i) {
    a.vectors[i] = hn::AndNot(b.vectors[i], a.vectors[i]);
  }
  return a;
}
HWY_INLINE Bits choose(const Bits& mask, const Bits& if_set, const Bits& if_clear) {
  return any(both(if_set, mask), without(if_clear, mask));
}

/// `a`, toggled where both of the others are set.
HWY_INLINE Vector toggled_where(Vector a, Vector b, Vector c) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Vector{_mm512_ternarylogic_epi64(a.raw, b.raw, c.raw, 0x78)};
#else
  return hn::Xor(a, hn::And(b, c));
#endif
}

/// Each bit as most of the three have it.
HWY_INLINE Vector majority(Vector a, Vector b, Vector c) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  // With 32-bit lanes, GCC would copy each register that a loop carries.
  return Vector{_mm512_ternarylogic_epi64(a.raw, b.raw, c.raw, 0xe8)};
#else
  return hn::OrAnd(hn::And(b, c), hn::Xor(b, c), a);
#endif
}
HWY_INLINE Bits majority(Bits a, const Bits& b, const Bits& c) {
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < row_vectors; ++i) {
    a.vectors[i] = majority(a.vectors[i], b.vectors[i], c.vectors[i]);
  }
  return a;
}

HWY_INLINE bool is_empty(const Bits& bits) {
  Vector all = bits.vectors[0];
  for (std::size_t i = 1; i < row_vectors; ++i) all = hn::Or(all, bits.vectors[i]);
  return hn::AllTrue(Words{}, hn::Eq(all, hn::Zero(Words{})));
}

#if HWY_TARGET == HWY_AVX3_DL
HWY_INLINE std::uint32_t count_lanes(const Bits& bits) {
  const hn::ScalableTag<std::uint64_t> pairs;
  const auto counts = hn::Add(hn::PopulationCount(hn::BitCast(pairs, bits.vectors[0])),
                              hn::PopulationCount(hn::BitCast(pairs, bits.vectors[1])));
  // Each of the eight counts fits a byte.
  const __m128i sum =
      _mm_sad_epu8(_mm512_maskz_cvtepi64_epi8(0xff, counts.raw), _mm_setzero_si128());
  return static_cast<std::uint32_t>(_mm_cvtsi128_si32(sum));
}
#else
HWY_INLINE std::uint32_t count_lanes(const BitRow& row) {
  int count = 0;
  for (std::size_t word = 0; word < row_words; word += 2) {
    std::uint64_t two_words = 0;
    std::memcpy(&two_words, &row.words[word], sizeof two_words);
    count += __builtin_popcountll(two_words);
  }
  return static_cast<std::uint32_t>(count);
}
HWY_INLINE std::uint32_t count_lanes(const Bits& bits) {
  BitRow row;
  bits.write(row);
  return count_lanes(row);
}
#endif

/// A full adder. It returns the carry.
HWY_INLINE Vector add_two(Vector& digit, Vector a, Vector b) {
  const Vector carry = majority(digit, a, b);
  digit = hn::Xor3(digit, a, b);
  return carry;
}

/// `carry` may be one of the inputs.
HWY_INLINE void add_two(Bits& digit, const BitRow& a, const BitRow& b, BitRow& carry) {
  for (std::size_t i = 0; i < row_vectors; ++i) {
    store(add_two(digit.vectors[i], load(a, i), load(b, i)), carry, i);
  }
}

inline void count_by_row(std::span<const BitRow> rows, std::uint16_t* counts) {
  for (const BitRow& row : rows) {
    *counts = static_cast<std::uint16_t>(*counts + count_lanes(row));
    ++counts;
  }
}

/// Writes the binary digits of each lane's number of rows, and returns how many there are.
HWY_INLINE std::size_t sum_rows(std::span<const BitRow> rows, BitRow* digits) {
  std::size_t width = 0;
  BitRow carries[span_nodes / 2];
  for (; !rows.empty(); rows = {carries, rows.size() / 2}) {
    const std::size_t odd = rows.size() % 2;
    Bits digit = odd != 0 ? rows[0] : no_lanes;
    for (std::size_t adder = 0; adder < rows.size() / 2; ++adder) {
      add_two(digit, rows[odd + 2 * adder], rows[odd + 2 * adder + 1], carries[adder]);
    }
    digit.write(digits[width++]);
  }
  return width;
}

inline void count_frequencies(std::span<const BitRow> rows, std::uint16_t* lanes) {
  BitRow digits[std::bit_width(most_frequencies)];
  const std::size_t width = sum_rows(rows, digits);
  // For each value of the digits so far, the lanes that have it.
  BitRow with_value[most_frequencies / 2];
  all_if(true).write(with_value[0]);
  for (std::size_t digit = 0; digit + 1 < width; ++digit) {
    for (std::size_t value = 0; value >> digit == 0; ++value) {
      both(with_value[value], digits[digit]).write(with_value[value | 1U << digit]);
      without(with_value[value], digits[digit]).write(with_value[value]);
    }
  }
  const std::size_t top = std::size_t{1} << (width - 1);
  for (std::size_t value = 0; value <= rows.size(); ++value) {
    const Bits has_top = toggled(digits[width - 1], all_if(value < top));
    lanes[value] =
        static_cast<std::uint16_t>(count_lanes(both(with_value[value & (top - 1)], has_top)));
  }
}

template <bool Adds>
void count_by_lane(std::span<const BitRow> rows, LaneCounts& counts) {
  BitRow digits[std::bit_width(span_nodes)];
  const std::size_t width = sum_rows(rows, digits);
  // A pass adds a digit to many lanes' counts, while those stay in registers.
  constexpr std::size_t pass_vectors = 8;
  const Vector first_bits = hn::Shl(repeat(1), hn::Iota(Words{}, 0));
  for (std::size_t first = 0; first < block_lanes; first += pass_vectors * vector_words) {
    Vector sums[pass_vectors];
    for (std::size_t i = 0; i < pass_vectors; ++i) {
      sums[i] = Adds ? hn::LoadU(Words{}, &counts[first + i * vector_words]) : repeat(0);
    }
    for (std::size_t digit = 0; digit < width; ++digit) {
      const Vector worth = repeat(1U << digit);
      const std::uint32_t* words = &digits[digit].words[first / 32];
      HWY_UNROLL(8)
      for (std::size_t i = 0; i < pass_vectors; ++i) {
        const auto shift = static_cast<int>((first + i * vector_words) % 32);
        const auto is_set =
            hn::TestBit(repeat(words[i * vector_words / 32]), hn::ShiftLeftSame(first_bits, shift));
        sums[i] = hn::IfThenElse(is_set, hn::Add(sums[i], worth), sums[i]);
      }
    }
    for (std::size_t i = 0; i < pass_vectors; ++i) {
      hn::StoreU(sums[i], Words{}, &counts[first + i * vector_words]);
    }
  }
}

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
