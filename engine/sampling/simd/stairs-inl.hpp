// Draws the stairs of dense/ladder.hpp.
#if defined(TRANSNN_STAIRS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_STAIRS_INL
#undef TRANSNN_STAIRS_INL
#else
#define TRANSNN_STAIRS_INL
#endif

#include "sampling/simd/coins-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

/// The stairs of some consecutive nodes. Each has a row for each binary digit, which is set where
/// that is 0, and then a row that is set where the stair is not the last.
class StairSupply {
 public:
  /// For 1, 2, 4 or 8 nodes. Each count has code of its own, which keeps its rows in registers.
  template <std::size_t Count = 2>
  HWY_INLINE void refill(const Stairs& stairs, std::size_t nodes, Random& random) {
    if (stairs.reaching.size() == Count * Stairs::depth) return draw<Count>(stairs, nodes, random);
    if constexpr (Count < Stairs::most) refill<Count + 1>(stairs, nodes, random);
  }

  HWY_INLINE const Row* take() { return rows_[next_++]; }

 private:
  /// The vectors of a row that are drawn together: only AVX-512 has the registers for two.
  static constexpr std::size_t columns = vector_words == 16 ? 2 : 1;

  template <std::size_t Count>
  HWY_NOINLINE void draw(const Stairs& stairs, std::size_t nodes, Random& random) {
    constexpr std::size_t digits = std::bit_width(Count - 1);
    const auto doublings = static_cast<std::size_t>(std::countr_zero(nodes));
    const std::size_t count = random.draw_count(stairs.events[doublings]);
    const EventNumbers<std::uint64_t> events(random, count);
    for (std::size_t node = 0; node < nodes; ++node) {
      for (std::size_t vector = 0; vector < row_vectors; vector += columns) {
        draw_cells<Count>(stairs.reaching.data(), vector, random, rows_[node]);
      }
    }
    const AliasPicker pick(stairs.redrawn);
    for (std::size_t index = 0; index < count; ++index) {
      // The low 13 bits place the event, and move the pick with probability 2^-51 a stair.
      const std::uint64_t event = events[index];
      const std::size_t stair = pick(event);
      const auto ones = static_cast<std::uint32_t>(stair | std::size_t{stair == Count} << digits);
      const std::uint32_t bit = event % 32;
      Row* rows = rows_[event / block_lanes & (nodes - 1)];
      for (std::size_t digit = 0; digit <= digits; ++digit) {
        std::uint32_t& word = rows[digit].words[event / 32 % row_words];
        word = (word | std::uint32_t{1} << bit) ^ (ones >> digit & 1) << bit;
      }
    }
    next_ = 0;
  }

  /// A digit of a stair is the parity of the multiples of its worth that the stair reaches.
  template <std::size_t Count>
  static HWY_INLINE void draw_cells(const std::uint32_t* reaching, std::size_t first,
                                    Random& random, Row* rows) {
    constexpr std::size_t digits = std::bit_width(Count - 1);
    Vector reaches[columns][Count];
    for (auto& column : reaches) {
      for (Vector& lanes : column) lanes = repeat(0);
    }
    random.visit_columns<columns>(
        first, Stairs::depth, [&](std::size_t digit, std::size_t i, Vector fair) HWY_ATTR {
          for (std::size_t stair = 0; stair < Count; ++stair) {
            Vector& lanes = reaches[i][stair];
            lanes = majority(lanes, fair, repeat(reaching[digit * Count + stair]));
          }
        });
    for (std::size_t i = 0; i < columns; ++i) {
      store(hn::Not(reaches[i][Count - 1]), rows[digits], first + i);
      for (std::size_t digit = 0; digit < digits; ++digit) {
        Vector is_even = repeat(~std::uint32_t{0});
        for (std::size_t stair = 1; stair < Count; ++stair) {
          if (stair % (1U << digit) == 0) is_even = hn::Xor(is_even, reaches[i][stair - 1]);
        }
        store(is_even, rows[digit], first + i);
      }
    }
  }

  Row rows_[most_coin_rows][std::bit_width(Stairs::most - 1) + 1];
  std::size_t next_ = 0;
};

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
