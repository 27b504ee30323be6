// Evaluates the adder trees of dense/adder_tree.hpp, with the bit-sliced counter in registers.
#if defined(TRANSNN_ADDER_TREE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_ADDER_TREE_INL
#undef TRANSNN_ADDER_TREE_INL
#else
#define TRANSNN_ADDER_TREE_INL
#endif

#include "sampling/dense/simd/bits-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

template <std::size_t Width>
class SlicedCounter {
 public:
  HWY_INLINE explicit SlicedCounter(std::size_t first_vector) : first_(first_vector) {
    HWY_UNROLL(8)
    for (auto& digits : digits_) {
      HWY_UNROLL(32)
      for (Vector& digit : digits) digit = repeat(0);
    }
  }

  /// Adds the rows of 2^Depth sources. The more at once, the fewer carries go through all digits.
  template <std::size_t Depth>
  HWY_INLINE void add(const BitRow* nodes, const std::uint32_t* sources) {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < tile_vectors; ++i) {
      Vector* digits = digits_[i];
      Vector carry = carry_of<Depth>(i, nodes, sources);
      HWY_UNROLL(32)
      for (std::size_t digit = Depth; digit < Width; ++digit) {
        const Vector before = digits[digit];
        digits[digit] = hn::Xor(before, carry);
        carry = hn::And(before, carry);
      }
    }
  }

  /// Gives up the lowest digit, and so halves the count.
  template <typename Take>
  HWY_INLINE void halve(std::size_t place, Take& take) {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < tile_vectors; ++i) {
      Vector* digits = digits_[i];
      take(place, first_ + i, digits[0]);
      HWY_UNROLL(32)
      for (std::size_t digit = 1; digit < Width; ++digit) digits[digit - 1] = digits[digit];
      digits[Width - 1] = repeat(0);
    }
  }

 private:
  /// Adds 2^Depth sources to the digits below `Depth`, by a tree of full adders.
  template <std::size_t Depth>
  HWY_INLINE Vector carry_of(std::size_t i, const BitRow* nodes, const std::uint32_t* sources) {
    if constexpr (Depth == 0) {
      return load(nodes[*sources], first_ + i);
    } else {
      const Vector left = carry_of<Depth - 1>(i, nodes, sources);
      const Vector right = carry_of<Depth - 1>(i, nodes, sources + (1 << (Depth - 1)));
      return add_two(digits_[i][Depth - 1], left, right);
    }
  }

  std::size_t first_;
  Vector digits_[tile_vectors][Width];
};

template <std::size_t Width>
struct CounterWidth {};

/// Calls `use` with the width of a counter that is enough for this adder tree.
template <typename Use>
HWY_INLINE void with_width(const std::uint32_t* adder_tree, Use use) {
  const std::uint32_t width = adder_tree[0];
  if (width <= 3) return use(CounterWidth<3>{});
  if (width <= 4) return use(CounterWidth<4>{});
  if (width <= 6) return use(CounterWidth<6>{});
  if (width <= 9) return use(CounterWidth<9>{});
  if (width <= 13) return use(CounterWidth<13>{});
  use(CounterWidth<32>{});
}

/// Calls `take(place, vector, bits)` with each vector of a sum's digits, the lowest place first.
/// `digits` must hold its largest value.
template <std::size_t Width, typename Take>
HWY_INLINE void sum_sources(CounterWidth<Width>, const std::uint32_t* adder_tree,
                            const BitRow* nodes, std::size_t digits, Take take) {
  for (std::size_t first = 0; first < row_vectors; first += tile_vectors) {
    SlicedCounter<Width> counter(first);
    const std::uint32_t* next = adder_tree + 2;
    const std::size_t with_sources = adder_tree[1];
    for (std::size_t digit = 0; digit < with_sources; ++digit) {
      static_assert(group_sources == 4);
      std::uint32_t groups = *next++;
      if constexpr (Width > 4) {
        for (; groups >= 4; groups -= 4, next += 16) counter.template add<4>(nodes, next);
      }
      for (; groups > 0; --groups, next += 4) counter.template add<2>(nodes, next);
      counter.halve(digit, take);
    }
    for (std::size_t digit = with_sources; digit < digits; ++digit) counter.halve(digit, take);
  }
}

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
