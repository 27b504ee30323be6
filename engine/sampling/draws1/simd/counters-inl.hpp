// Counts for 4,096 trajectories at once, by adders that work on whole rows of bits.
#if defined(TRANSNN_DRAWS1_COUNTERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_DRAWS1_COUNTERS_INL
#undef TRANSNN_DRAWS1_COUNTERS_INL
#else
#define TRANSNN_DRAWS1_COUNTERS_INL
#endif

#include <algorithm>
#include <span>
#include <vector>

#include "sampling/draws1/simd/random-inl.hpp"
#include "transnn/samples.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::draws1::HWY_NAMESPACE {

/// The most rows that one pass over the words counts: four binary digits' worth.
inline constexpr std::size_t batch_rows = 15;

HWY_INLINE std::uint64_t sum_lanes(Vector counts) {
  return hn::GetLane(hn::SumOfLanes(Words{}, counts));
}

/// Writes the `Width` binary digits of the sum of 2^Width - 1 rows: two halves and one carry.
template <std::size_t Width>
HWY_INLINE void sum_words(const BitRow* const* rows, std::size_t word, Vector* digits) {
  Vector carry = load(*rows[0], word);
  if constexpr (Width > 1) {
    Vector left[Width - 1];
    Vector right[Width - 1];
    sum_words<Width - 1>(rows + 1, word, left);
    sum_words<Width - 1>(rows + (1 << (Width - 1)), word, right);
    for (std::size_t digit = 0; digit + 1 < Width; ++digit) {
      digits[digit] = hn::Xor3(left[digit], right[digit], carry);
      carry = majority(left[digit], right[digit], carry);
    }
  }
  digits[Width - 1] = carry;
}

template <std::size_t Width>
HWY_INLINE void sum_rows(std::span<const BitRow* const> rows, BitRow* HWY_RESTRICT digits) {
  const BitRow* padded[(1 << Width) - 1];
  for (std::size_t index = 0; index < std::size(padded); ++index) {
    padded[index] = index < rows.size() ? rows[index] : &zero_row;
  }
  for (std::size_t word = 0; word < row_words; word += lanes) {
    Vector sum[Width];
    sum_words<Width>(padded, word, sum);
    for (std::size_t digit = 0; digit < Width; ++digit) store(sum[digit], digits[digit], word);
  }
}

/// Adds counts of at most `most`, given by their digits.
inline void add_digits(BitCounter& sum, const BitRow* HWY_RESTRICT digits, std::uint64_t most) {
  const std::size_t old_width = sum.width();
  const auto added_width = static_cast<std::size_t>(std::bit_width(most));
  sum.most += most;
  const std::size_t width = sum.width();
  for (std::size_t tile = 0; tile < row_words; tile += tile_words) {
    Vector carries[tile_vectors];
    for (Vector& carry : carries) carry = hn::Zero(Words{});
    for (std::size_t digit = 0; digit < width; ++digit) {
      const BitRow& left = digit < old_width ? sum.digits[digit] : zero_row;
      const BitRow& right = digit < added_width ? digits[digit] : zero_row;
      for (std::size_t index = 0; index < tile_vectors; ++index) {
        const std::size_t word = tile + index * lanes;
        const Vector a = load(left, word);
        const Vector b = load(right, word);
        store(hn::Xor3(a, b, carries[index]), sum.digits[digit], word);
        carries[index] = majority(a, b, carries[index]);
      }
    }
  }
}

inline void add_counter(BitCounter& sum, const BitCounter& addend) {
  add_digits(sum, addend.digits.data(), addend.most);
}

/// Adds 1 to a trajectory's count for each row that has its bit.
inline void add_rows(BitCounter& sum, std::span<const BitRow* const> rows) {
  BitRow partial[4];
  while (!rows.empty()) {
    const auto batch = rows.first(std::min(rows.size(), batch_rows));
    rows = rows.subspan(batch.size());
    BitRow* digits = sum.most == 0 ? sum.digits.data() : partial;
    if (batch.size() <= 3) {
      sum_rows<2>(batch, digits);
    } else if (batch.size() <= 7) {
      sum_rows<3>(batch, digits);
    } else {
      sum_rows<4>(batch, digits);
    }
    if (sum.most == 0) {
      sum.most = batch.size();
    } else {
      add_digits(sum, partial, batch.size());
    }
  }
}

/// Gathers rows that come one at a time into batches.
class RowAdder {
 public:
  explicit RowAdder(BitCounter& sum) : sum_(sum) {}

  HWY_INLINE void add(const BitRow& row) {
    rows_[size_++] = &row;
    if (size_ == batch_rows) flush();
  }

  void flush() {
    add_rows(sum_, {rows_.data(), size_});
    size_ = 0;
  }

 private:
  BitCounter& sum_;
  std::array<const BitRow*, batch_rows> rows_{};
  std::size_t size_ = 0;
};

/// Splits the `size` trajectories of `members`, whose higher digits spell `value`, by the next
/// digit.
inline void split_by_digit(const BitCounter& counter, std::size_t digits_left, std::uint32_t value,
                           const BitRow& members, std::uint64_t size,
                           std::vector<Frequency>& frequencies) {
  if (size == 0) return;
  if (digits_left == 0) {
    frequencies.push_back({value, size});
    return;
  }
  const BitRow& digit = counter.digits[digits_left - 1];
  BitRow low;
  BitRow high;
  Vector counts = hn::Zero(Words{});
  for (std::size_t word = 0; word < row_words; word += lanes) {
    const Vector set = hn::And(load(members, word), load(digit, word));
    store(set, high, word);
    store(hn::Xor(load(members, word), set), low, word);
    counts = hn::Add(counts, hn::PopulationCount(set));
  }
  const std::uint64_t high_size = sum_lanes(counts);
  split_by_digit(counter, digits_left - 1, 2 * value, low, size - high_size, frequencies);
  split_by_digit(counter, digits_left - 1, 2 * value + 1, high, high_size, frequencies);
}

inline void histogram(const BitCounter& counter, const BitRow& trajectories,
                      std::vector<Frequency>& frequencies) {
  Vector counts = hn::Zero(Words{});
  for (std::size_t word = 0; word < row_words; word += lanes) {
    counts = hn::Add(counts, hn::PopulationCount(load(trajectories, word)));
  }
  split_by_digit(counter, counter.width(), 0, trajectories, sum_lanes(counts), frequencies);
}

}  // namespace transnn::sampling::draws1::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
