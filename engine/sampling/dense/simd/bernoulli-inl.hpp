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
/// every vector unit has. The processor would idle while each state waits for the last, so a state
/// comes from the last but one: s'' = a^2 s + (a + 1) c.
class FairRows {
 public:
  /// Each generator takes its state and its stream, 63 bits in all, from a hash of the key.
  HWY_INLINE explicit FairRows(StreamKey key) {
    BitRow streams;
    for (std::size_t word = 0; word < row_words; ++word) {
      const std::uint64_t seed = word_at(key.state, word) ^ key.stream;
      now_.words[word] = static_cast<std::uint32_t>(seed);
      streams.words[word] = static_cast<std::uint32_t>(seed >> 32);
    }
    for (std::size_t i = 0; i < row_vectors; ++i) {
      const Vector increment = hn::Or(hn::ShiftLeft<1>(load(streams, i)), repeat(1));
      const auto after = [increment](Vector state) HWY_ATTR {
        return hn::Add(hn::Mul(state, repeat(multiplier)), increment);
      };
      const Vector first = after(hn::Add(load(now_, i), increment));
      store(first, now_, i);
      store(after(first), soon_, i);
      store(after(increment), leaps_, i);
    }
  }

  /// The generators of one tile, in registers until it goes.
  class Tile {
   public:
    HWY_INLINE Tile(FairRows& rows, std::size_t first) : rows_(rows), first_(first) {
      HWY_UNROLL(8)
      for (std::size_t i = 0; i < tile_vectors; ++i) {
        now_[i] = load(rows.now_, first + i);
        soon_[i] = load(rows.soon_, first + i);
        leaps_[i] = load(rows.leaps_, first + i);
      }
    }
    Tile(const Tile&) = delete;
    Tile& operator=(const Tile&) = delete;
    HWY_INLINE ~Tile() {
      HWY_UNROLL(8)
      for (std::size_t i = 0; i < tile_vectors; ++i) {
        store(now_[i], rows_.now_, first_ + i);
        store(soon_[i], rows_.soon_, first_ + i);
      }
    }

    /// The tile's vector i of the next fair row.
    HWY_INLINE Vector next(std::size_t i) {
      const Vector state = now_[i];
      now_[i] = soon_[i];
      soon_[i] = hn::Add(hn::Mul(state, repeat(multiplier * multiplier)), leaps_[i]);
      const Vector shifted = hn::Shr(state, hn::Add(hn::ShiftRight<28>(state), repeat(4)));
      const Vector product = hn::Mul(hn::Xor(state, shifted), repeat(scramble));
      return hn::Xor(product, hn::ShiftRight<22>(product));
    }

   private:
    Vector now_[tile_vectors];
    Vector soon_[tile_vectors];
    Vector leaps_[tile_vectors];
    FairRows& rows_;
    std::size_t first_;
  };

  /// Jumps over so many rows.
  template <std::size_t Rows>
  HWY_INLINE void skip() {
    static_assert(Rows % 2 == 0);
    std::uint32_t factor = 1;
    std::uint32_t leaps = 0;
    for (std::size_t row = 0; row < Rows; row += 2, factor *= multiplier * multiplier)
      leaps += factor;
    for (std::size_t i = 0; i < row_vectors; ++i) {
      const Vector step = hn::Mul(load(leaps_, i), repeat(leaps));
      store(hn::Add(hn::Mul(load(now_, i), repeat(factor)), step), now_, i);
      store(hn::Add(hn::Mul(load(soon_, i), repeat(factor)), step), soon_, i);
    }
  }

  /// Fills enough rows for this many bytes.
  HWY_INLINE void fill(BitRow* rows, std::size_t bytes) {
    for (std::size_t first = 0; first < row_vectors; first += tile_vectors) {
      Tile tile(*this, first);
      for (std::size_t row = 0; row * sizeof(BitRow) < bytes; ++row) {
        HWY_UNROLL(8)
        for (std::size_t i = 0; i < tile_vectors; ++i) store(tile.next(i), rows[row], first + i);
      }
    }
  }

  /// Sets each bit with probability `numerator_of(row) / 2^depth`. A bit of probability q that a
  /// fair bit either keeps or replaces by a digit has probability (q + digit) / 2, so the digits
  /// enter lowest first. The bits are held as their difference from the last digit.
  template <typename NumeratorOf>
  HWY_INLINE void fill_dyadic(std::span<BitRow> rows, std::uint32_t depth,
                              NumeratorOf numerator_of) {
    for (std::size_t first = 0; first < row_vectors; first += tile_vectors) {
      Tile tile(*this, first);
      for (std::size_t row = 0; row < rows.size(); ++row) {
        const std::uint32_t numerator = numerator_of(row);
        const std::uint32_t digits = numerator >> depth != 0 ? ~std::uint32_t{0} : numerator << 1;
        std::uint32_t changes = digits ^ digits >> 1;
        Vector bits[tile_vectors];
        HWY_UNROLL(8)
        for (Vector& vector : bits) vector = repeat(0);
        for (std::uint32_t left = depth; left > 0; --left, changes >>= 1) {
          const Vector change = repeat(signs[changes & 1]);
          HWY_UNROLL(8)
          for (std::size_t i = 0; i < tile_vectors; ++i) {
            bits[i] = hn::And(hn::Xor(bits[i], change), tile.next(i));
          }
        }
        HWY_UNROLL(8)
        for (std::size_t i = 0; i < tile_vectors; ++i) {
          store(hn::Xor(bits[i], repeat(signs[digits >> depth & 1])), rows[row], first + i);
        }
      }
    }
  }

 private:
  static constexpr auto multiplier = pcg_detail::default_multiplier<std::uint32_t>::multiplier();
  static constexpr auto scramble = pcg_detail::mcg_multiplier<std::uint32_t>::multiplier();
  static constexpr std::uint32_t signs[] = {0, ~std::uint32_t{0}};

  BitRow now_;
  BitRow soon_;
  BitRow leaps_;
};

/// One stream. Beside its rows, a `pcg64_once_insecure` draws the numbers of events.
struct Random {
  pcg64_once_insecure scalar;
  FairRows rows;

  explicit Random(StreamKey key) : scalar(key.state, key.stream), rows(key) {}

  HWY_INLINE std::size_t draw_count(const AliasTable& law) { return AliasPicker(law)(scalar()); }
};

/// A uniform number of this type for each of a Poisson number of events.
template <typename Number>
class EventNumbers {
 public:
  HWY_INLINE EventNumbers(Random& random, std::size_t count) {
    random.rows.fill(rows_, count * sizeof(Number));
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
  random.rows.fill_dyadic({supply.rows.data(), recipe.rows}, recipe.depth,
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
  random.rows.fill_dyadic(supply.rows, listed_depth, [last](std::size_t row) {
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
  FairRows(key).fill(rows.data(), rows.size_bytes());
}

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
