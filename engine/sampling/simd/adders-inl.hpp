// Follows the wiring of dense/adders.hpp, with the counter in registers.
#if defined(TRANSNN_ADDERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_ADDERS_INL
#undef TRANSNN_ADDERS_INL
#else
#define TRANSNN_ADDERS_INL
#endif

#include "sampling/simd/bits-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

/// A counter holds this many vectors of each digit, so a row may take several passes.
inline constexpr std::size_t tile_vectors = vector_words == 1 ? 8 : 2;

template <std::size_t Width>
class Counter {
 public:
  HWY_INLINE explicit Counter(std::size_t first_vector) : first_(first_vector) {
    for (auto& digits : digits_) {
      for (Vector& digit : digits) digit = repeat(0);
    }
  }

  HWY_INLINE void add(const Row& a, const Row& b, const Row& c, const Row& d) {
    for (std::size_t i = 0; i < tile_vectors; ++i) {
      Vector* digits = digits_[i];
      const Vector left = add_two(digits[0], load(a, first_ + i), load(b, first_ + i));
      const Vector right = add_two(digits[0], load(c, first_ + i), load(d, first_ + i));
      Vector carry = add_two(digits[1], left, right);
      for (std::size_t digit = 2; digit < Width; ++digit) {
        const Vector before = digits[digit];
        digits[digit] = hn::Xor(before, carry);
        carry = hn::And(before, carry);
      }
    }
  }

  /// Gives up the lowest digit, and so halves the count.
  template <typename Take>
  HWY_INLINE void halve(std::size_t place, Take& take) {
    for (std::size_t i = 0; i < tile_vectors; ++i) {
      Vector* digits = digits_[i];
      take(place, first_ + i, digits[0]);
      for (std::size_t digit = 1; digit < Width; ++digit) digits[digit - 1] = digits[digit];
      digits[Width - 1] = repeat(0);
    }
  }

 private:
  std::size_t first_;
  Vector digits_[tile_vectors][Width];
};

template <std::size_t Width, typename Take>
HWY_INLINE void sum_with(const std::uint32_t* wiring, const Row* nodes, std::size_t digits,
                         Take& take) {
  for (std::size_t first = 0; first < row_vectors; first += tile_vectors) {
    Counter<Width> counter(first);
    const std::uint32_t* next = wiring + 2;
    const std::size_t with_sources = wiring[1];
    for (std::size_t digit = 0; digit < with_sources; ++digit) {
      for (std::uint32_t groups = *next++; groups > 0; --groups, next += group_sources) {
        counter.add(nodes[next[0]], nodes[next[1]], nodes[next[2]], nodes[next[3]]);
      }
      counter.halve(digit, take);
    }
    for (std::size_t digit = with_sources; digit < digits; ++digit) counter.halve(digit, take);
  }
}

/// Calls `take(place, vector, bits)` with each vector of a sum's digits, the lowest place first.
/// `digits` must hold its largest value.
template <typename Take>
HWY_INLINE void sum_sources(const std::uint32_t* wiring, const Row* nodes, std::size_t digits,
                            Take take) {
  const std::uint32_t width = wiring[0];
  if (width <= 3) return sum_with<3>(wiring, nodes, digits, take);
  if (width <= 4) return sum_with<4>(wiring, nodes, digits, take);
  if (width <= 6) return sum_with<6>(wiring, nodes, digits, take);
  if (width <= 9) return sum_with<9>(wiring, nodes, digits, take);
  if (width <= 13) return sum_with<13>(wiring, nodes, digits, take);
  sum_with<32>(wiring, nodes, digits, take);
}

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
