// Draws the `HighBits` of dense/exponential_bits.hpp by inversion: a lane's value is the number of
// thresholds that its uniform cell reaches. Poisson events then redraw a few lanes, which removes
// the error of rounding the thresholds to whole cells.
#if defined(TRANSNN_HIGH_BITS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_HIGH_BITS_INL
#undef TRANSNN_HIGH_BITS_INL
#else
#define TRANSNN_HIGH_BITS_INL
#endif

#include "sampling/dense/simd/bernoulli-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

/// Each lane's cell as a number with four octal digits, tabulated so that a comparison takes two
/// operations for each of those, where it would take four for each binary digit.
class OctalCells {
 public:
  OctalCells() {
    for (auto& at_least : at_least_) {
      at_least[0].words.fill(~std::uint32_t{0});
      at_least[8] = no_lanes;
    }
  }

  HWY_NOINLINE void draw(Random& random) {
    BitRow fair[HighBits::depth];
    random.fill(fair, sizeof fair);
    for (std::size_t place = 0; place < places; ++place) {
      for (std::size_t i = 0; i < row_vectors; ++i) {
        const Vector ones = load(fair[3 * place], i);
        const Vector twos = load(fair[3 * place + 1], i);
        const Vector fours = load(fair[3 * place + 2], i);
        const Vector below_four[] = {hn::Or(ones, twos), twos, hn::And(ones, twos)};
        store(fours, at_least_[place][4], i);
        for (std::size_t value = 1; value < 4; ++value) {
          store(hn::Or(fours, below_four[value - 1]), at_least_[place][value], i);
          store(hn::And(fours, below_four[value - 1]), at_least_[place][4 + value], i);
        }
      }
    }
  }

  /// The lanes in the last so many cells: those where adding that number carries out of the top.
  HWY_INLINE Bits in_last(std::uint32_t cells) const {
    Bits carries = at_least_[0][8 - cells % 8];
    for (std::size_t place = 1; place < places; ++place) {
      const BitRow* passes_on = &at_least_[place][7 - (cells >> 3 * place) % 8];
      carries = any(both(carries, passes_on[0]), passes_on[1]);
    }
    return carries;
  }

 private:
  static constexpr std::size_t places = HighBits::depth / 3;
  /// By place and value.
  BitRow at_least_[places][9];
};

/// The high bits of some consecutive nodes. Each has a row for each binary digit, which is set
/// where that is 0, and then a row that is set where the value is below the cap.
class HighBitsSupply {
 public:
  /// For 1, 2, 4 or 8 nodes. Each count has code of its own, which keeps its rows in registers.
  template <std::size_t Cap = 2>
  HWY_INLINE void refill(const HighBits& high_bits, std::size_t nodes, Random& random) {
    if (high_bits.reaching.size() == Cap * HighBits::depth)
      return draw<Cap>(high_bits, nodes, random);
    if constexpr (Cap < HighBits::most_cap) refill<Cap + 1>(high_bits, nodes, random);
  }

  HWY_INLINE const BitRow* take() { return rows_[next_++]; }

 private:
  /// AVX-512 takes a majority in one operation, and has registers for all thresholds of a whole
  /// row.
  static constexpr bool compares_in_registers = row_vectors == 2;

  template <std::size_t Cap>
  HWY_NOINLINE void draw(const HighBits& high_bits, std::size_t nodes, Random& random) {
    constexpr std::size_t digits = std::bit_width(Cap - 1);
    const auto doublings = static_cast<std::size_t>(std::countr_zero(nodes));
    const std::size_t count = random.draw_count(high_bits.events[doublings]);
    const EventNumbers<std::uint64_t> events(random, count);
    for (std::size_t node = 0; node < nodes; ++node) {
      if constexpr (compares_in_registers) {
        draw_cells<Cap>(high_bits.reaching.data(), random, rows_[node]);
      } else {
        cells_.draw(random);
        look_up_cells<Cap>(high_bits.reaching_cells.data(), rows_[node]);
      }
    }
    const AliasPicker pick(high_bits.redrawn);
    for (std::size_t index = 0; index < count; ++index) {
      // The low 13 bits place the event, and move the pick with probability 2^-51 a value.
      const std::uint64_t event = events[index];
      const std::size_t value = pick(event);
      const auto ones = static_cast<std::uint32_t>(value | std::size_t{value == Cap} << digits);
      const std::uint32_t bit = event % 32;
      BitRow* rows = rows_[event / block_lanes & (nodes - 1)];
      for (std::size_t digit = 0; digit <= digits; ++digit) {
        std::uint32_t& word = rows[digit].words[event / 32 % row_words];
        word = (word | std::uint32_t{1} << bit) ^ (ones >> digit & 1) << bit;
      }
    }
    next_ = 0;
  }

  /// A digit of a value is the parity of the multiples of its worth that the value reaches.
  template <std::size_t Cap>
  HWY_INLINE void look_up_cells(const std::uint32_t* reaching, BitRow* rows) const {
    constexpr std::size_t digits = std::bit_width(Cap - 1);
    without(all_if(true), cells_.in_last(reaching[Cap - 1])).write(rows[digits]);
    // Each threshold is compared once, with those of its highest worth, and counts for the lower
    // too.
    Bits is_even = all_if(true);
    for (std::size_t digit = digits; digit-- > 0;) {
      for (std::size_t value = 1U << digit; value < Cap; value += 2U << digit) {
        is_even = toggled(is_even, cells_.in_last(reaching[value - 1]));
      }
      is_even.write(rows[digit]);
    }
  }

  /// The same bits, a binary digit at a time.
  template <std::size_t Cap>
  static HWY_INLINE void draw_cells(const std::uint32_t* reaching, Random& random, BitRow* rows) {
    constexpr std::size_t digits = std::bit_width(Cap - 1);
    Vector reaches[row_vectors][Cap];
    for (auto& column : reaches) {
      for (Vector& lanes : column) lanes = repeat(0);
    }
    random.visit_rows(HighBits::depth, [&](std::size_t digit, std::size_t i, Vector fair) HWY_ATTR {
      for (std::size_t value = 0; value < Cap; ++value) {
        Vector& lanes = reaches[i][value];
        lanes = majority(lanes, fair, repeat(reaching[digit * Cap + value]));
      }
    });
    for (std::size_t i = 0; i < row_vectors; ++i) {
      store(hn::Not(reaches[i][Cap - 1]), rows[digits], i);
      for (std::size_t digit = 0; digit < digits; ++digit) {
        Vector is_even = repeat(~std::uint32_t{0});
        for (std::size_t value = 1; value < Cap; ++value) {
          if (value % (1U << digit) == 0) is_even = hn::Xor(is_even, reaches[i][value - 1]);
        }
        store(is_even, rows[digit], i);
      }
    }
  }

  BitRow rows_[most_batch_rows][std::bit_width(HighBits::most_cap - 1) + 1];
  std::size_t next_ = 0;
  OctalCells cells_;
};

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
