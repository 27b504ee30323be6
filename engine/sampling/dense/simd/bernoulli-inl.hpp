// Fair random rows, and the Bernoulli rows whose law dense/bernoulli.hpp explains.
#if defined(TRANSNN_BERNOULLI_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_BERNOULLI_INL
#undef TRANSNN_BERNOULLI_INL
#else
#define TRANSNN_BERNOULLI_INL
#endif

#include <pcg_random.hpp>

#include "sampling/dense/simd/bits-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

/// One generator for each word of a row: pcg-cpp's `pcg32_once_insecure`, whose 32-bit products
/// every vector unit has. A `pcg64_once_insecure` gives each its state and its stream, 63 bits in
/// all, and then goes on to draw the numbers of events.
class Random {
 public:
  explicit Random(StreamKey key) : scalar_(key.state, key.stream) {
    for (std::size_t word = 0; word < row_words; ++word) {
      const std::uint64_t seed = scalar_();
      const std::uint32_t increment = static_cast<std::uint32_t>(seed >> 32) << 1 | 1;
      increments_.words[word] = increment;
      states_.words[word] = (static_cast<std::uint32_t>(seed) + increment) * multiplier + increment;
    }
  }

  HWY_INLINE std::size_t draw_count(const AliasTable& law) { return AliasPicker(law)(scalar_()); }

  /// Fills enough rows for this many bytes.
  HWY_INLINE void fill(BitRow* rows, std::size_t bytes) {
    Bits states = states_;
    for (std::size_t filled = 0; filled < bytes; filled += sizeof(BitRow)) {
      Bits row;
      for (std::size_t i = 0; i < row_vectors; ++i) row.vectors[i] = next(states.vectors[i], i);
      row.write(*rows++);
    }
    states.write(states_);
  }

  /// Calls `visit(k, i, bits)` with each vector i of so many fair rows k.
  template <typename Visit>
  HWY_INLINE void visit_rows(std::size_t rows, Visit visit) {
    Bits states = states_;
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t i = 0; i < row_vectors; ++i) visit(row, i, next(states.vectors[i], i));
    }
    states.write(states_);
  }

  /// Sets each bit with probability `numerator_of(row) / 2^depth`. A bit of probability q that a
  /// fair bit either keeps or replaces by a digit has probability (q + digit) / 2, so the digits
  /// enter lowest first. The bits are held as their difference from the last digit.
  template <typename NumeratorOf>
  HWY_INLINE void fill_dyadic(std::span<BitRow> rows, std::uint32_t depth,
                              NumeratorOf numerator_of) {
    Leapfrog states(*this);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const std::uint32_t numerator = numerator_of(row);
      const std::uint32_t digits = numerator >> depth != 0 ? ~std::uint32_t{0} : numerator << 1;
      std::uint32_t changes = digits ^ digits >> 1;
      Bits bits = all_if(false);
      for (std::uint32_t left = depth; left > 0; --left, changes >>= 1) {
        const Vector change = repeat(signs[changes & 1]);
        for (std::size_t i = 0; i < row_vectors; ++i) {
          bits.vectors[i] = hn::And(hn::Xor(bits.vectors[i], change), states.next(i));
        }
      }
      const Vector last_digit = repeat(signs[digits >> depth & 1]);
      for (Vector& vector : bits.vectors) vector = hn::Xor(vector, last_digit);
      bits.write(rows[row]);
    }
    states.now.write(states_);
  }

 private:
  static constexpr auto multiplier = pcg_detail::default_multiplier<std::uint32_t>::multiplier();
  static constexpr auto scramble = pcg_detail::mcg_multiplier<std::uint32_t>::multiplier();
  static constexpr std::uint32_t signs[] = {0, ~std::uint32_t{0}};

  static HWY_INLINE Vector output(Vector state) {
    const Vector shifted = hn::Shr(state, hn::Add(hn::ShiftRight<28>(state), repeat(4)));
    const Vector product = hn::Mul(hn::Xor(state, shifted), repeat(scramble));
    return hn::Xor(product, hn::ShiftRight<22>(product));
  }
  HWY_INLINE Vector after(Vector state, std::size_t i) const {
    return hn::Add(hn::Mul(state, repeat(multiplier)), load(increments_, i));
  }
  HWY_INLINE Vector next(Vector& state, std::size_t i) const {
    const Vector bits = output(state);
    state = after(state, i);
    return bits;
  }

  /// Gives the same numbers. Two vectors are too few to keep the processor busy while each state
  /// waits for the last, so there a state comes from the last but one: s'' = a^2 s + (a + 1) c.
  struct Leapfrog {
    const Random& random;
    Bits now;
    Bits soon;
    Bits leaps;

    HWY_INLINE explicit Leapfrog(const Random& of) : random(of), now(of.states_) {
      for (std::size_t i = 0; i < row_vectors; ++i) {
        soon.vectors[i] = of.after(now.vectors[i], i);
        leaps.vectors[i] = of.after(load(of.increments_, i), i);
      }
    }
    HWY_INLINE Vector next(std::size_t i) {
      if constexpr (row_vectors > 2) return random.next(now.vectors[i], i);
      const Vector state = now.vectors[i];
      now.vectors[i] = soon.vectors[i];
      soon.vectors[i] = hn::Add(hn::Mul(state, repeat(multiplier * multiplier)), leaps.vectors[i]);
      return output(state);
    }
  };

  BitRow states_;
  BitRow increments_;
  pcg64_once_insecure scalar_;
};

/// A uniform number of this type for each of a Poisson number of events.
template <typename Number>
class EventNumbers {
 public:
  HWY_INLINE EventNumbers(Random& random, std::size_t count) {
    random.fill(rows_, count * sizeof(Number));
  }
  HWY_INLINE Number operator[](std::size_t event) const {
    static_assert(std::endian::native == std::endian::little);
    Number number;
    std::memcpy(&number, reinterpret_cast<const char*>(rows_) + event * sizeof number,
                sizeof number);
    return number;
  }

 private:
  BitRow rows_[poisson_limit * sizeof(Number) / sizeof(BitRow) + 1];
};

/// The word that holds a bit, counted through all of a supply's rows.
HWY_INLINE std::uint32_t& word_with(BernoulliSupply& supply, std::size_t bit) {
  return reinterpret_cast<std::uint32_t*>(supply.rows.data())[bit / 32];
}

HWY_NOINLINE inline void refill(BernoulliSupply& supply, const BernoulliRecipe& recipe,
                                Random& random) {
  const std::size_t count = random.draw_count(recipe.events);
  const EventNumbers<std::uint16_t> places(random, count);
  random.fill_dyadic({supply.rows.data(), recipe.rows}, recipe.depth,
                     [numerator = recipe.numerator](std::size_t) { return numerator; });
  const std::size_t all_bits = recipe.rows * block_lanes - 1;
  if (recipe.events_clear) {
    for (std::size_t event = 0; event < count; ++event) {
      word_with(supply, places[event] & all_bits) &= ~(std::uint32_t{1} << places[event] % 32);
    }
  } else {
    for (std::size_t event = 0; event < count; ++event) {
      word_with(supply, places[event] & all_bits) |= std::uint32_t{1} << places[event] % 32;
    }
  }
  supply.left = recipe.rows;
}

HWY_NOINLINE inline void refill_listed(BernoulliSupply& supply, Random& random) {
  const std::size_t count = random.draw_count(listed_events());
  const EventNumbers<std::uint64_t> events(random, count);
  // Rows are taken from the last to the first.
  const std::uint64_t* last = supply.listed + most_batch_rows - 1;
  random.fill_dyadic(supply.rows, listed_depth, [last](std::size_t row) {
    return static_cast<std::uint32_t>(static_cast<WideWord>(*(last - row)) * listed_cells >> 64);
  });
  for (std::size_t index = 0; index < count; ++index) {
    // The low 13 bits place the event, and move the comparison with probability 2^-51.
    const std::uint64_t event = events[index];
    const std::size_t bit = event % (most_batch_rows * block_lanes);
    const std::uint32_t is_set = event < *(last - bit / block_lanes) * listed_cells ? 1 : 0;
    std::uint32_t& word = word_with(supply, bit);
    word = (word & ~(std::uint32_t{1} << bit % 32)) | is_set << bit % 32;
  }
  supply.listed += most_batch_rows;
  supply.left = most_batch_rows;
}

/// The next Bernoulli row. It lasts until the supply's next.
HWY_INLINE const BitRow& take(BernoulliSupply& supply, const BernoulliRecipe& recipe,
                              Random& random) {
  if (supply.left == 0) refill(supply, recipe, random);
  return supply.rows[--supply.left];
}

HWY_INLINE const BitRow& take_listed(BernoulliSupply& supply, Random& random) {
  if (supply.left == 0) refill_listed(supply, random);
  return supply.rows[--supply.left];
}

/// The Bernoulli rows of consecutive nodes.
class NodeBernoulliSupply {
 public:
  HWY_INLINE NodeBernoulliSupply(const NodeBernoullis& chances, std::size_t first_node)
      : recipe_(chances.recipe) {
    if (!chances.list.empty()) supply_.listed = &chances.list[first_node];
  }
  HWY_INLINE const BitRow& next(Random& random) {
    return supply_.listed != nullptr ? take_listed(supply_, random)
                                     : take(supply_, recipe_, random);
  }

 private:
  BernoulliSupply supply_;
  const BernoulliRecipe& recipe_;
};

inline void draw_bernoullis(const NodeBernoullis& chances, StreamKey key, std::size_t span,
                            const BitRow& used, std::span<BitRow> rows) {
  Random random(child_key(key, span));
  NodeBernoulliSupply supply(chances, span * span_nodes);
  for (BitRow& row : rows) both(supply.next(random), used).write(row);
}

inline void generate(StreamKey key, std::span<BitRow> rows) {
  Random(key).fill(rows.data(), rows.size_bytes());
}

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
