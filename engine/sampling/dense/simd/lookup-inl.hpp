// The vector half of dense/lookup.hpp. A lane is in one of a numerator's whole cells if adding the
// numerator to its fair digits carries out of the top. So a greater chance never takes a hit away.
#if defined(TRANSNN_LOOKUP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_LOOKUP_INL
#undef TRANSNN_LOOKUP_INL
#else
#define TRANSNN_LOOKUP_INL
#endif

#include "sampling/dense/simd/bernoulli-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

/// The rows that hold the digits of an index: those at some places in a plane, or its first ones.
struct IndexRows {
  static constexpr std::uint32_t in_order[] = {0, 1, 2, 3, 4};
  const BitRow* plane;
  const std::uint32_t* places = in_order;

  HWY_INLINE const BitRow& operator[](std::size_t digit) const { return plane[places[digit]]; }
};

/// The 16 Boolean functions of an index's two lowest digits.
class TwoRowFunctions {
 public:
  HWY_INLINE TwoRowFunctions() {
    all_if(false).write(rows_[0]);
    all_if(true).write(rows_[15]);
  }

  /// An index of one or two digits needs only some, since its value 0 has no chance.
  template <std::size_t Width>
  HWY_INLINE void tabulate(IndexRows index) {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < row_vectors; ++i) {
      const Vector low = load(index[0], i);
      const Vector high = load(index[Width > 1 ? 1 : 0], i);
      const Vector if_low[] = {repeat(0), hn::Not(low), low, repeat(~std::uint32_t{0})};
      HWY_UNROLL(16)
      for (std::size_t truth = 1; truth < 15; ++truth) {
        if (Width == 1 ? truth != 0b1010 : Width == 2 && truth % 2 != 0) continue;
        const Vector if_clear = if_low[truth % 4];
        store(toggled_where(if_clear, high, if_low[truth % 4 ^ truth / 4]), rows_[truth], i);
      }
    }
  }

  /// Vector i of one digit of the numerators. `higher` are the index's digits from the third on.
  template <std::size_t Width>
  HWY_INLINE Vector digit_of(std::uint64_t terms, const Vector* higher, std::size_t i) const {
    if constexpr (Width <= 2) {
      const std::size_t bytes = (terms & 0xff) * (sizeof(BitRow) / Lookup::stride);
      return load(*reinterpret_cast<const BitRow*>(reinterpret_cast<const char*>(rows_) + bytes),
                  i);
    } else {
      return toggled_where(digit_of<Width - 1>(terms, higher, i), higher[Width - 3],
                           digit_of<Width - 1>(terms >> (8 << (Width - 3)), higher, i));
    }
  }

 private:
  BitRow rows_[16];
};

/// Takes the next fair rows. It writes the lanes that they put within the looked-up numerator to
/// `results[0]`, and those within each fixed chance's to the rows after it.
template <std::size_t Width, std::size_t Fixed>
HWY_NOINLINE void look_up(const Lookup& lookup, IndexRows index, const FixedChance* fixed,
                          TwoRowFunctions& functions, FairRows& fair_rows, BitRow* results) {
  if constexpr (Width > 0) functions.tabulate<Width>(index);
  for (std::size_t first = 0; first < row_vectors; first += tile_vectors) {
    FairRows::Tile tile(fair_rows, first);
    Vector higher[tile_vectors][most_width];
    Vector carries[tile_vectors][Fixed + 1];
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < tile_vectors; ++i) {
      for (std::size_t row = 2; row < Width; ++row)
        higher[i][row - 2] = load(index[row], first + i);
      carries[i][0] = Width == 0 || lookup.terms[0] == 0
                          ? repeat(0)
                          : functions.digit_of<Width>(lookup.terms[0], higher[i], first + i);
      for (std::size_t k = 0; k < Fixed; ++k) carries[i][k + 1] = repeat(fixed[k].digits[0]);
    }
    HWY_UNROLL(2)
    for (std::size_t digit = 1; digit <= lookup_depth; ++digit) {
      const std::uint64_t terms = lookup.terms[digit];
      HWY_UNROLL(8)
      for (std::size_t i = 0; i < tile_vectors; ++i) {
        const Vector fair = tile.next(i);
        if constexpr (Width > 0) {
          carries[i][0] =
              majority(carries[i][0], fair, functions.digit_of<Width>(terms, higher[i], first + i));
        }
        for (std::size_t k = 0; k < Fixed; ++k) {
          carries[i][k + 1] = majority(carries[i][k + 1], fair, repeat(fixed[k].digits[digit]));
        }
      }
    }
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < tile_vectors; ++i) {
      for (std::size_t k = 0; k <= Fixed; ++k) store(carries[i][k], results[k], first + i);
    }
  }
}

template <std::size_t Fixed>
inline constexpr std::array look_ups_with = {look_up<0, Fixed>, look_up<1, Fixed>,
                                             look_up<2, Fixed>, look_up<3, Fixed>,
                                             look_up<4, Fixed>, look_up<5, Fixed>};
/// By the number of fixed chances, and the width.
inline constexpr std::array look_ups = {look_ups_with<0>, look_ups_with<1>, look_ups_with<2>,
                                        look_ups_with<most_moves>};

/// Writes the index of a sum. It takes a fair row for each digit below the window.
HWY_NOINLINE inline void round_sum(const Window& window, const BitRow* sum, FairRows& fair_rows,
                                   BitRow* index) {
  const std::size_t low = window.low;
  for (std::size_t first = 0; first < row_vectors; first += tile_vectors) {
    FairRows::Tile tile(fair_rows, first);
    Vector carries[tile_vectors];
    HWY_UNROLL(8)
    for (Vector& carry : carries) carry = repeat(0);
    for (std::size_t digit = 0; digit < low; ++digit) {
      HWY_UNROLL(8)
      for (std::size_t i = 0; i < tile_vectors; ++i) {
        carries[i] = majority(carries[i], tile.next(i), load(sum[digit], first + i));
      }
    }
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < tile_vectors; ++i) store(carries[i], *index, first + i);
  }
  Bits carry = *index;
  Bits is_capped = carry;
  for (std::size_t digit = 0; digit < most_width; ++digit) {
    is_capped = both(is_capped, sum[low + digit]);
  }
  for (std::size_t digit = low + most_width; digit < window.chances.size(); ++digit) {
    is_capped = any(is_capped, sum[digit]);
  }
  for (std::size_t digit = 0; digit < most_width; ++digit) {
    any(toggled(carry, sum[low + digit]), is_capped).write(index[digit]);
    carry = both(carry, sum[low + digit]);
  }
}

/// A lane that an event has put in the spare cells.
class SpareLane {
 public:
  /// The word's low bits are the lane, and its high bits the place in the spare cells.
  HWY_INLINE explicit SpareLane(std::uint64_t word)
      : word_(word / 32 % row_words), bit_(word % 32), place_(fraction_of(word)) {}

  HWY_INLINE std::uint64_t bit_of(const BitRow& row) const { return row.words[word_] >> bit_ & 1; }

  /// That of a hit by the trials of the rows that have this lane.
  HWY_INLINE double chance_of(const auto& rows, const auto& chances) const {
    double chance = 0;
    for (std::size_t row = 0; row < chances.size(); ++row) {
      const std::uint64_t if_set = std::bit_cast<std::uint64_t>(chances[row]) & -bit_of(rows[row]);
      chance = either(chance, std::bit_cast<double>(if_set));
    }
    return chance;
  }

  /// Sets the lane's bit if it is in the spare cells of this chance, and else clears it.
  HWY_INLINE void redraw(BitRow& row, double chance, double numerator, double cells) const {
    const std::uint32_t is_set = place_ * (cells - whole_cells) < chance * cells - numerator;
    row.words[word_] = (row.words[word_] & ~(std::uint32_t{1} << bit_)) | is_set << bit_;
  }

 private:
  std::size_t word_;
  std::uint32_t bit_;
  double place_;
};

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
